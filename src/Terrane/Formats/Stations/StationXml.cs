using System.Numerics;
using System.Xml.Linq;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Reads FDSN StationXML 1.0 to 1.2: positions, orientations and the full chain of each response.</summary>
internal static class StationXml
{
    public const string Root = "FDSNStationXML";

    /// <summary>One epoch for each channel, and one with no channel code for each station.</summary>
    public static List<ChannelEpoch> Read(string path, Oddities oddities) => XmlFile.Read(path, root =>
    {
        List<ChannelEpoch> epochs = [];
        foreach (var (network, station) in root.All("Network")
            .SelectMany(network => network.All("Station").Select(station => (network, station))))
        {
            var whole = Epoch(station, new(network.Code("code"), station.Code("code"), "", ""));
            epochs.Add(whole);
            foreach (var channel in station.All("Channel"))
            {
                var epoch = Epoch(
                    channel, whole.Id with { Location = channel.Code("locationCode"), Channel = channel.Code("code") });
                epochs.Add(epoch with
                {
                    Site = epoch.Site ?? whole.Site,
                    Response =
                    Response(channel.Child("Response"), epoch.Id, oddities)
                });
            }
        }

        return epochs;
    });

    private static ChannelEpoch Epoch(XElement node, ChannelId id) => new(id)
    {
        Start = node.Time(node.Code("startDate")),
        End = node.Time(node.Code("endDate")),
        Site = node.Number("Latitude") is { } latitude && node.Number("Longitude") is { } longitude
            ? new(latitude, longitude, node.Number("Elevation") ?? 0, node.Number("Depth") ?? 0)
            : null,
        Azimuth = node.Number("Azimuth"),
        Dip = node.Number("Dip"),
        SampleRate = node.Number("SampleRate"),
    };

    private static InstrumentResponse? Response(XElement? response, ChannelId id, Oddities oddities)
    {
        List<XElement> stages = [.. response.All("Stage")];
        if (stages.Exists(stage => stage.Child("Polynomial") is not null))
        {
            oddities.Note($"{id} has a polynomial response, which cannot be divided out.");
            return null;
        }

        var overall = response.Child("InstrumentSensitivity");
        string unit = stages.SelectMany(stage => stage.Elements()).Append(overall)
            .Select(node => node.Child("InputUnits").Text("Name")).FirstOrDefault(name => !string.IsNullOrEmpty(name)) ?? "";
        if (stages.Count == 0)
            return overall.Number("Value") is { } flat ? new(unit, [new GainStage(flat)]) { IsSensitivityOnly = true } : null;

        var chain = new InstrumentResponse(unit, [.. stages.SelectMany(Links)]);
        if (overall.Number("Value") is not { } stated || overall.Number("Frequency") is not { } frequency)
            return chain;

        double ratio = Math.Abs(stated) / chain.At(frequency).Magnitude;
        if (stages[0].Child("StageGain") is null && double.IsFinite(ratio))
            return chain with { Stages = [.. chain.Stages, new GainStage(Math.CopySign(ratio, stated))] };
        if (Math.Abs(ratio - 1) > 0.05)
            oddities.Note($"The stated sensitivity of {id} is {ratio:G3} times that of its stages, which are used.");
        return chain;
    }

    /// <summary>
    /// A stage's filter and its gain. The gain holds at a stated frequency, where the filter is therefore scaled to one.
    /// </summary>
    private static IEnumerable<ResponseStage> Links(XElement stage)
    {
        double gain = stage.Child("StageGain").Number("Value") ?? 1;
        double? frequency = stage.Child("StageGain").Number("Frequency");
        if (Filter(stage) is not { } filter)
            return [new GainStage(gain)];

        bool normalised = frequency is null || filter is TabulatedStage || stage.Child("PolesZeros")
            .Number("NormalizationFrequency") == frequency;
        double size = normalised ? 1 : filter.At(frequency ?? 0).Magnitude;
        return [filter, new GainStage(double.IsNormal(size) && size > 1e-9 ? gain / size : gain)];
    }

    private static ResponseStage? Filter(XElement stage)
    {
        double interval = stage.Child("Decimation").Number("InputSampleRate") is > 0 and var rate ? 1 / rate : 0;
        if (stage.Child("PolesZeros") is { } roots)
        {
            var variable = Variable(roots.Text("PzTransferFunctionType"), interval);
            return new PoleZeroStage(
                Roots(roots, "Zero"), Roots(roots, "Pole"), roots.Number("NormalizationFactor") ?? 1, variable);
        }

        if (stage.Child("ResponseList").All("ResponseListElement").OrderBy(row => row.Number("Frequency"))
            .ToList() is [_, ..] rows)
            return new TabulatedStage(Column("Frequency"), Column("Amplitude"), Column("Phase"));

        var node = stage.Child("Coefficients") ?? stage.Child("FIR");
        double[] above = [.. Numbers(node, "Numerator"), .. Numbers(node, "NumeratorCoefficient")];
        double[] below = Numbers(node, "Denominator");
        above = [.. above, .. node.Text("Symmetry") switch { "EVEN" => above.Reverse(), "ODD" => above.Reverse().Skip(1), _ =>
            [] }];
        if (above.Length + below.Length == 0)
            return null;

        // Recorders take the delay of a symmetric filter off their clocks, whether or not the metadata say so.
        bool symmetric = below.Length == 0 && above.SequenceEqual(above.Reverse());
        double advance = symmetric ? (above.Length - 1) * interval / 2 : stage.Child("Decimation").Number("Correction") ?? 0;
        return new CoefficientStage(above, below, Variable(node.Text("CfTransferFunctionType") ?? "DIGITAL", -interval), advance);

        double[] Column(string name) => [.. rows.Select(row => row.Number(name) ?? 0)];
    }

    private static Func<double, Complex> Variable(string? kind, double interval) => kind?.ToUpperInvariant() switch
    {
        { } name when name.StartsWith("DIGITAL", StringComparison.Ordinal) => f =>
            Complex.FromPolarCoordinates(1, 2 * Math.PI * f * interval),
        { } name when name.Contains("HERTZ", StringComparison.Ordinal) => f => new(0, f),
        _ => PoleZeroStage.Radians,
    };

    private static Complex[] Roots(XElement node, string name) =>
        [.. node.All(name).Select(root => new Complex(root.Number("Real") ?? 0, root.Number("Imaginary") ?? 0))];

    private static double[] Numbers(XElement? node, string name) => [.. node.All(name).Select(value => value.Number() ?? 0)];
}
