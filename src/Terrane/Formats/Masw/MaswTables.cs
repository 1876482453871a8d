using Terrane.Earth;
using Terrane.Masw;

namespace Terrane.Formats;

/// <summary>The tables and the grid of a MASW result, in one length unit.</summary>
internal sealed class MaswTables(MaswResult result, Unit length)
{
    private const int Digits = 5;

    private readonly Unit velocity = length.PerSecond;

    /// <summary>Every pick. <see cref="CurveFile"/> reads it back, leaving out the rows whose <c>use</c> is no.</summary>
    public TableWriter Curves()
    {
        var rows = result.Soundings.SelectMany(
            sounding => sounding.Curves.SelectMany((curve, c) => curve.Picks.Select((pick, i) =>
            (sounding.Name, sounding.IsUserCurve, curve.Mode, Pick: pick, IsUsed: curve.IsUsed && sounding.Flag is null,
                Predicted: sounding.Profile?.Predicted[c][i] ?? double.NaN)))).ToList();
        return new TableWriter()
            .Add("record", rows.Select(row => row.Name))
            .Add("wave", rows.Select(row => CurveFile.NameOf(row.Mode.Wave)))
            .Add("mode", rows.Select(row => row.Mode.Number))
            .Add("frequency", Unit.Hertz, rows.Select(row => row.Pick.Frequency), 6)
            .Add("phase", velocity, rows.Select(row => row.Pick.Velocity), Digits)
            .Add("error", velocity, rows.Select(row => row.Pick.Error), 3)
            .Add("snr_db", null, rows.Select(row => row.Pick.SignalToNoise), 3)
            .Add("grade", rows.Select(row => row.Pick.Grade))
            .Add("use", rows.Select(row => row.IsUsed ? "yes" : "no"))
            .Add("predicted", velocity, rows.Select(row => row.Predicted), Digits)
            .Add(EditableTable.Author.Name.Name, rows.Select(row => row.IsUserCurve ? "given" : EditableTable.ByProgram));
    }

    /// <summary>Two rows for each layer, at its top and its base, so that straight lines between rows draw the model.</summary>
    public TableWriter Profiles()
    {
        var rows = result.Soundings.Where(sounding => sounding.Profile is not null).SelectMany(sounding =>
        {
            var profile = sounding.Profile!;
            return profile.Layers.SelectMany((layer, i) => profile.Tops.Skip(i).Take(2).Select(depth =>
                (Sounding: sounding, Depth: depth, Layer: layer, Low: profile.VsLow[i], High: profile.VsHigh[i],
                    IsResolved: profile.Tops[i] < profile.DepthOfInvestigation - 1e-9)));
        }).ToList();
        return new TableWriter()
            .Add("record", rows.Select(row => row.Sounding.Name))
            .Add("x", length, rows.Select(row => row.Sounding.Distance), 8)
            .Add("depth", length, rows.Select(row => row.Depth), Digits)
            .Add("vs", velocity, rows.Select(row => row.Layer.Vs), Digits)
            .Add("vs_low", velocity, rows.Select(row => row.Low), Digits)
            .Add("vs_high", velocity, rows.Select(row => row.High), Digits)
            .Add("vp", velocity, rows.Select(row => row.Layer.Vp), Digits)
            .Add("density", Unit.KilogramPerCubicMetre, rows.Select(row => row.Layer.Density), Digits)
            .Add("shear_modulus_mpa", null, rows.Select(row => row.Layer.Density * row.Layer.Vs * row.Layer.Vs / 1e6), 4)
            .Add("resolved", rows.Select(row => row.IsResolved ? "yes" : "no"));
    }

    /// <summary>One row for each record: its place, fit, site figures and flag.</summary>
    public TableWriter Records()
    {
        var rows = result.Soundings;
        IEnumerable<double> Of(Func<ShearProfile, double> value) =>
            rows.Select(row => row.Profile is { } p ? value(p) : double.NaN);
        var table = new TableWriter()
            .Add("record", rows.Select(row => row.Name))
            .Add("x", length, rows.Select(row => row.Distance), 8);
        if (rows.Any(row => row.Middle.Y != 0))
            table.Add("easting", length, rows.Select(row => row.Middle.X))
                .Add("northing", length, rows.Select(row => row.Middle.Y));
        return table
            .Add("channels", rows.Select(row => row.Record.Traces.Count))
            .Add("offset", length, rows.Select(row => row.Record.Offsets[0]), Digits)
            .Add("spread", length, rows.Select(row => row.Record.Length), Digits)
            .Add("rms", velocity, Of(profile => profile.Rms), 3)
            .Add("misfit", null, Of(profile => profile.Misfit), 3)
            .Add("depth_of_investigation", length, Of(profile => profile.DepthOfInvestigation), 3)
            .Add("vs30", velocity, Of(profile => profile.Vs30), 4)
            .Add("vs30_low", velocity, Of(profile => profile.Site.Low), 4)
            .Add("vs30_high", velocity, Of(profile => profile.Site.High), 4)
            .Add("vs30_extrapolated", rows.Select(row => row.Profile is { } p ? p.Site.IsExtrapolated ? "yes" : "no" : null))
            .Add("nehrp", rows.Select(row => row.Profile?.Site.Nehrp))
            .Add("eurocode8", rows.Select(row => row.Profile?.Site.Eurocode8))
            .Add("flag", rows.Select(row => row.Flag));
    }

    /// <summary>
    /// The check of each saturated layer. Where the soil is too stiff to liquefy, the last two columns are inf.
    /// </summary>
    public TableWriter LiquefactionChecks()
    {
        var rows = result.Liquefaction;
        return new TableWriter()
            .Add("record", rows.Select(row => row.Sounding.Name))
            .Add("x", length, rows.Select(row => row.Sounding.Distance), 8)
            .Add("depth", length, rows.Select(row => row.Point.Depth), 4)
            .Add("vs1", velocity, rows.Select(row => row.Point.CorrectedVs), 4)
            .Add("csr", null, rows.Select(row => row.Point.StressRatio), 3)
            .Add("crr", null, rows.Select(row => row.Point.ResistanceRatio), 3)
            .Add("safety_factor", null, rows.Select(row => row.Point.SafetyFactor), 3);
    }

    /// <summary>The nodes of the section that the data reach.</summary>
    public TableWriter Nodes(ShearSection section)
    {
        int[] nodes = [.. Enumerable.Range(0, section.Grid.Count).Where(section.IsKnown)];
        IEnumerable<double> Of(float[] field) => nodes.Select(node => (double)field[node]);
        var table = new TableWriter()
            .Add("x", length, nodes.Select(node => section.Grid.Node(node).X), 8)
            .Add("depth", length, nodes.Select(node => section.Grid.Node(node).Z), Digits)
            .Add("vs", velocity, Of(section.Vs), Digits)
            .Add("vs_low", velocity, Of(section.VsLow), Digits)
            .Add("vs_high", velocity, Of(section.VsHigh), Digits);
        return section.Poisson is null ? table : table.Add("poisson_ratio", null, Of(section.Poisson), 3);
    }

    /// <summary>The section as a CF grid, blank where the data do not reach.</summary>
    public NetCdfDataset Grid(ShearSection section)
    {
        var (x, z) = (section.Grid.X, section.Grid.Z);
        var dataset = OwnNetCdf.ShearSection.Create("Shear velocity from surface waves");
        dataset.AddAxis("x", x.Nodes.Select(length.FromSi), length.Symbol).Attributes["long_name"] = "distance along the line";
        var depth = dataset.AddAxis("depth", z.Nodes.Select(length.FromSi), length.Symbol);
        (depth.Attributes["long_name"], depth.Attributes["positive"]) = ("depth below the ground", "down");
        void Add(string name, float[] field, Unit? unit, string longName)
        {
            float[] known = section.Masked(field);
            float[] values = [.. Enumerable.Range(0, known.Length)
                .Select(i => known[i % x.Count * z.Count + i / x.Count] / (float)(unit?.ToSi ?? 1))];
            dataset.Add(name, ["depth", "x"], values, unit?.Symbol ?? "1", longName);
        }

        Add(Field.Vs, section.Vs, velocity, "S velocity");
        Add("vs_low", section.VsLow, velocity, "low edge of the 95% corridor");
        Add("vs_high", section.VsHigh, velocity, "high edge of the 95% corridor");
        if (section.Poisson is { } poisson)
            Add("poisson_ratio", poisson, null, "Poisson's ratio");
        dataset.Add("depth_of_investigation", ["x"], section.Reach.Select(length.FromSi).ToArray(), length.Symbol);
        dataset.Add("ground_elevation", ["x"], section.Elevation.Select(length.FromSi).ToArray(), length.Symbol);
        return dataset;
    }
}
