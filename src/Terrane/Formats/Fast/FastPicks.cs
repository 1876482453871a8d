using System.Buffers.Binary;
using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Formats;

/// <summary>FAST's picks, as text or Fortran binary: records of x, y, z, time, uncertainty and a code, in km and s.</summary>
internal static class FastPicks
{
    private const int Shot = -1, End = -2, FirstArrival = 1;
    private const int Payload = 24, RecordBytes = Payload + 8;

    private static readonly string[] Fields = ["x", "y", "the depth", "the time", "the uncertainty", "the phase code"];

    public static bool Recognises(string path) => IsBinary(InputFile.Head(path, RecordBytes))
        || (TextFile.FirstRecords(path, 1) is [{ Count: <= 6 } first] && Attempt.To(() => TextRecord(first) is [.., Shot]));

    public static PickSet Read(string path, PickReading reading)
    {
        byte[] bytes = InputFile.ReadBytes(path);
        var records = IsBinary(bytes)
            ? BinaryRecords(path, bytes)
            : TextFile.From(path, bytes).Records().Remaining()
                .Select(line => (Values: TextRecord(line), Number: line.LineNumber));

        List<Pick> picks = [];
        Position? shot = null;
        foreach (var (values, number) in records)
        {
            var place = reading.At(values[0], values[1], values[2]);
            int code = (int)values[5];
            if (code is Shot or End)
            {
                shot = code == Shot ? place : null;
            }
            else if (shot is { } source && code > 0)
            {
                string? phase = code == FirstArrival ? null : NumberText.Format(code);
                picks.Add(reading.PickOf(source, place, values[3], values[4]) with { Phase = phase, Origin = (path, number) });
            }
            else
            {
                reading.LeaveOut("after the closing -2, or without a phase code");
            }
        }
        return reading.SetOf(picks);
    }

    private static double[] TextRecord(TextLine line) => line.Record(Fields, realWidth: 10, integerWidth: 3, impliedDecimals: 3);

    private static bool IsBinary(ReadOnlySpan<byte> bytes) =>
        bytes.Length >= RecordBytes && bytes[..4] is [Payload, 0, 0, 0] or [0, 0, 0, Payload] && bytes[..4]
            .SequenceEqual(bytes[28..32]);

    private static IEnumerable<(double[] Values, int Number)> BinaryRecords(string path, byte[] bytes)
    {
        bool bigEndian = bytes[0] == 0;
        for (int start = 0; start < bytes.Length; start += RecordBytes)
        {
            int number = start / RecordBytes + 1;
            double[] values = IsBinary(bytes.AsSpan(start)) ? [.. Enumerable.Range(1, 5).Select(Real), Word(6)] : [double.NaN];
            yield return values.All(double.IsFinite) ? (values, number) : throw new InputException(
                FormattableString.Invariant($"Record {number} is damaged or cut short."), "Copy or write the file again.", path);

            int Word(int index) => bigEndian
                ? BinaryPrimitives.ReadInt32BigEndian(bytes.AsSpan(start + 4 * index))
                : BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(start + 4 * index));

            double Real(int index) => NumberText.Widen(BitConverter.Int32BitsToSingle(Word(index)));
        }
    }
}
