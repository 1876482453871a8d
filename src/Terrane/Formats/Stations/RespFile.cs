using System.Numerics;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>
/// Reads RESP, the text form of a SEED response (SEED manual 2.4, chapters 5 and 6): blockettes 53 to 62, and their twins 41 to
/// 48 from a dictionary, whose fields are numbered differently. One file may hold many channels and epochs, but no positions.
/// </summary>
internal static class RespFile
{
    public static bool Recognises(TextFile head) => head.Lines('#').Remaining().Take(5).Count(RespBlockette.IsField) > 2;

    public static List<ChannelEpoch> Read(TextFile file, Oddities oddities)
    {
        List<(ChannelEpoch Epoch, List<RespBlockette> Parts)> channels = [];
        ChannelId station = new("", "", "", "");
        foreach (var blockette in RespBlockette.Split(file))
        {
            if (blockette.Type == 50)
                station = new(Code(blockette.Word(16)), Code(blockette.Word(3)), "", "");
            else if (blockette.Type == 52)
                channels.Add((Epoch(blockette, station), [blockette]));
            else if (channels is [.., var channel])
                channel.Parts.Add(blockette);
            else
                throw blockette.First.Error("A response comes before its channel.", "Check that the file is whole.");
        }

        var chains = new ResponseChains(oddities);
        var epochs = channels.ConvertAll(channel =>
        {
            var stages = Stages(channel.Parts);
            stages.Remove(0, out var overall);
            var last = stages.Values.LastOrDefault(stage => stage.InputRate > 0);
            var epoch = channel.Epoch with { SampleRate = last?.InputRate / Math.Max(last?.Decimation ?? 1, 1) };
            return epoch with { Response = chains.Of(epoch, [.. stages.Values], overall ?? new()) };
        });
        chains.Conclude();
        return epochs;
    }

    /// <summary>Question marks stand for a code that is blank.</summary>
    private static string Code(string word) => word.Trim('?');

    private static ChannelEpoch Epoch(RespBlockette channel, ChannelId station)
    {
        // Files from before 1999 have no location, and their channel is field 3 or 4.
        bool hasLocation = channel.Value(4) is not null;
        var id = station with
        {
            Location = hasLocation ? Code(channel.Word(3)) : "",
            Channel = Code(channel.Word(hasLocation ? 4 : 3)),
        };
        return new(id) { Start = Time(22), End = Time(23) };

        Instant? Time(int field) => channel.Value(field) is { } line && char.IsAsciiDigit(line.Text[0])
            ? StationFile.Time(line, line.Text)
            : null;
    }

    /// <summary>The stages by number. Stage 0 is the whole channel.</summary>
    private static SortedDictionary<int, StatedStage> Stages(List<RespBlockette> parts)
    {
        SortedDictionary<int, StatedStage> stages = new() { [0] = new() { InputUnit = parts[0].Word(8) } };
        List<(int Stage, RespBlockette Part)> numbered = [];
        int referenced = 0;
        foreach (var part in parts.Skip(1))
        {
            int Number(int field) => (part.Value(field)
                ?? throw part.First.Error("The blockette has no stage number.", "Check that the file is whole."))
                .Integer(0, "the stage number");
            if (part.Type == 60)
                referenced = part.Value(4) is null ? referenced : Number(4);
            else if (part.Type is (>= 41 and <= 48) or 53 or 54 or 55 or 57 or 58 or 61 or 62)
                numbered.Add((part.Type <= 48 ? referenced : Number(part.Type is 53 or 54 or 62 ? 4 : 3), part));
        }

        // A long filter goes on in further blockettes of its type.
        foreach (var same in numbered.GroupBy(entry => (entry.Stage, entry.Part.Type), entry => entry.Part))
        {
            stages.TryAdd(same.Key.Stage, new());
            Fill(stages[same.Key.Stage], [.. same]);
        }

        return stages;
    }

    private static void Fill(StatedStage stage, RespBlockette[] same)
    {
        var part = same[0];
        double[] Coefficients(int field, int count) =>
            [.. same.SelectMany(each => each.Rows(field, count)).Select(row => row.Number(1, "a coefficient"))];
        void Unit(int field) => stage.InputUnit = string.IsNullOrEmpty(stage.InputUnit) ? part.Word(field) : stage.InputUnit;

        // From their units on, the fields of a dictionary's blockette are numbered one higher.
        int shift = part.Type <= 48 ? 1 : 0, variableField = part.Type <= 48 ? 5 : 3;
        var variable = part.Word(variableField).ToUpperInvariant() switch
        {
            ['B', ..] => TransferVariable.Hertz,
            ['D', ..] => TransferVariable.Digital,
            _ => TransferVariable.Radians,
        };
        switch (part.Type)
        {
            case 43 or 53:
                Unit(5 + shift);
                foreach (var each in same)
                {
                    stage.AddRoots(
                        variable, Roots(each, 10 + shift), Roots(each, 15 + shift), each.Number(7 + shift) ?? 1,
                        each.Number(8 + shift));
                }

                break;
            case 44 or 54:
                Unit(5 + shift);
                stage.AddCoefficients(variable, Coefficients(8 + shift, 7 + shift), Coefficients(11 + shift, 10 + shift));
                break;
            case 45 or 55:
                // A row may begin with its number, and ends with frequency, amplitude, its error, phase and its error.
                Unit(4 + shift);
                stage.AddTable(
                    from row in same.SelectMany(each => each.Rows(7 + shift, 6 + shift))
                    let at = row.Count > 5 ? 1 : 0
                    select (row.Number(at, "a frequency"), row.Number(at + 1, "an amplitude"), row.Number(at + 3, "a phase")));
                break;
            case 47 or 57:
                (stage.InputRate, stage.Decimation) = (part.Number(4 + shift), part.Number(5 + shift) ?? 1);
                stage.Correction = part.Number(8 + shift) ?? 0;
                break;
            case 48 or 58:
                (stage.Gain, stage.GainFrequency) = (same[^1].Number(4 + shift), same[^1].Number(5 + shift));
                break;
            case 41 or 61:
                Unit(6);
                stage.AddCoefficients(TransferVariable.Digital, Coefficients(9, 8), [], part.Word(5).ToUpperInvariant() switch
                {
                    "B" => FirSymmetry.Odd,
                    "C" => FirSymmetry.Even,
                    _ => FirSymmetry.None,
                });
                break;
            case 42 or 62:
                stage.IsPolynomial = true;
                break;
        }
    }

    /// <summary>The count of a list of roots is the field before it.</summary>
    private static Complex[] Roots(RespBlockette part, int field) =>
        [.. part.Rows(field, field - 1).Select(row => new Complex(row.Number(1, "a root"), row.Number(2, "a root")))];
}
