using System.Numerics;
using System.Xml.Linq;
using Terrane.Waveforms;

namespace Terrane.Formats;

/// <summary>Reads FDSN StationXML 1.0 to 1.2: positions, orientations and the full chain of each response.</summary>
internal static class StationXml
{
    public const string Root = "FDSNStationXML";

    /// <summary>In metres. A vault this shallow changes a travel time by a few milliseconds at most.</summary>
    private const double ShallowVault = 10;

    /// <summary>One epoch for each channel, and one with no channel code for each station.</summary>
    public static List<ChannelEpoch> Read(string path, Oddities oddities) => XmlFile.Read(path, root =>
    {
        List<ChannelEpoch> epochs = [];
        var chains = new ResponseChains(oddities);
        foreach (var (network, station) in root.All("Network")
            .SelectMany(network => network.All("Station").Select(station => (network, station))))
        {
            var whole = Epoch(station, new(network.Code("code"), station.Code("code"), "", ""));
            epochs.Add(whole);
            foreach (var channel in station.All("Channel"))
            {
                var epoch = Epoch(
                    channel, whole.Id with { Location = channel.Code("locationCode"), Channel = channel.Code("code") });
                var response = channel.Child("Response");
                epochs.Add(epoch with
                {
                    Site = SiteOf(epoch, whole.Site, oddities),
                    Response = chains.Of(epoch, [.. response.All("Stage").Select(Stage)], Overall(response)),
                });
            }
        }

        chains.Conclude();
        return epochs;
    });

    private static ChannelEpoch Epoch(XElement node, ChannelId id) => new(id)
    {
        Start = node.Time(node.Code("startDate")),
        End = node.Time(node.Code("endDate")),
        Site = node.Number("Latitude") is { } latitude && node.Number("Longitude") is { } longitude
            ? SensorSite.OfSensor(latitude, longitude, node.Number("Elevation") ?? 0, node.Number("Depth") ?? 0)
            : null,
        Azimuth = node.Number("Azimuth"),
        Dip = node.Number("Dip"),
        SampleRate = node.Number("SampleRate"),
    };

    /// <summary>
    /// A channel's elevation is its sensor's. Some operators copy the station's there instead, which would put the ground
    /// above the station by the sensor's depth.
    /// </summary>
    private static SensorSite? SiteOf(ChannelEpoch channel, SensorSite? station, Oddities oddities)
    {
        if (channel.Site is not { Depth: > 0 } site || station is null
            || Math.Abs(site.SensorElevation - station.Elevation) > Math.Min(1, site.Depth / 2))
        {
            return channel.Site ?? station;
        }

        if (site.Depth > ShallowVault)
        {
            oddities.Warn(
                $"Buried channels such as {channel.Id} have their station's elevation, which is taken as that of the ground.");
        }

        return site with { Elevation = site.SensorElevation };
    }

    private static StatedStage Overall(XElement? response)
    {
        var sensitivity = response.Child("InstrumentSensitivity");
        return new()
        {
            InputUnit = sensitivity.Child("InputUnits").Text("Name"),
            Gain = sensitivity.Number("Value"),
            GainFrequency = sensitivity.Number("Frequency"),
        };
    }

    private static StatedStage Stage(XElement node)
    {
        var (gain, decimation) = (node.Child("StageGain"), node.Child("Decimation"));
        var stage = new StatedStage
        {
            InputUnit = node.Elements().Select(filter => filter.Child("InputUnits").Text("Name"))
                .FirstOrDefault(name => !string.IsNullOrEmpty(name)),
            Gain = gain.Number("Value"),
            GainFrequency = gain.Number("Frequency"),
            InputRate = decimation.Number("InputSampleRate"),
            Decimation = decimation.Number("Factor") ?? 1,
            Correction = decimation.Number("Correction") ?? 0,
            IsPolynomial = node.Child("Polynomial") is not null,
        };
        if (node.Child("PolesZeros") is { } roots)
        {
            stage.AddRoots(
                Variable(roots.Text("PzTransferFunctionType")), Roots(roots, "Zero"), Roots(roots, "Pole"),
                roots.Number("NormalizationFactor") ?? 1, roots.Number("NormalizationFrequency"));
        }

        stage.AddTable(node.Child("ResponseList").All("ResponseListElement")
            .Select(row => (row.Number("Frequency") ?? 0, row.Number("Amplitude") ?? 0, row.Number("Phase") ?? 0)));
        var filter = node.Child("Coefficients") ?? node.Child("FIR");
        stage.AddCoefficients(
            Variable(filter.Text("CfTransferFunctionType") ?? "DIGITAL"),
            [.. Numbers(filter, "Numerator"), .. Numbers(filter, "NumeratorCoefficient")], Numbers(filter, "Denominator"),
            filter.Text("Symmetry") switch { "EVEN" => FirSymmetry.Even, "ODD" => FirSymmetry.Odd, _ => FirSymmetry.None });
        return stage;
    }

    private static TransferVariable Variable(string? kind) => kind?.ToUpperInvariant() switch
    {
        { } name when name.StartsWith("DIGITAL", StringComparison.Ordinal) => TransferVariable.Digital,
        { } name when name.Contains("HERTZ", StringComparison.Ordinal) => TransferVariable.Hertz,
        _ => TransferVariable.Radians,
    };

    private static Complex[] Roots(XElement node, string name) =>
        [.. node.All(name).Select(root => new Complex(root.Number("Real") ?? 0, root.Number("Imaginary") ?? 0))];

    private static double[] Numbers(XElement? node, string name) => [.. node.All(name).Select(value => value.Number() ?? 0)];
}
