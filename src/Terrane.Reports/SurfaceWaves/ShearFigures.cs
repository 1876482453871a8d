using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Reports;

/// <summary>Slices, sections and corridors of a shear model, with lengths in one unit.</summary>
internal sealed class ShearFigures(ShearModel model, Unit length)
{
    private const int SectionSteps = 200;

    /// <summary>The first depth of a model that is in ak135's mantle, in m.</summary>
    private const double ReferenceMantle = 36e3;

    /// <summary>The usual slices, as parts of the model's depth.</summary>
    private static readonly double[] MantleSlices = [0.05, 0.2, 0.3, 0.5], BasinSlices = [0.03, 0.1, 0.25, 0.5];

    private Unit Speed => length.PerSecond;

    private MapView View => field ??= RasterMaps.ViewOf(model.Surface(ShearField.Misfit));

    private bool HasMoho => model.Has(ShearField.MohoDepth);

    /// <summary>A map at each depth. Those of Vs outline the persistent anomalies.</summary>
    public Figure Slices(IReadOnlyList<double> depths, ShearField shown = ShearField.Vs)
    {
        var figure = new Figure(Math.Min(depths.Count, 2));
        foreach (double depth in depths)
        {
            var (slice, usual) = (model.Slice(shown, depth), model.ReferenceAt(depth));
            string title = $"{Numbers.Short(length.FromSi(depth))} {length.Symbol}";
            if (shown != ShearField.Vs)
            {
                Add(figure, slice, shown, title);
                continue;
            }

            // In the mantle the anomaly says more than the velocity does.
            bool isMantle = HasMoho && depth >= ReferenceMantle
                && depth > Numerics.Statistics.Quantile(model.Surface(ShearField.MohoDepth).Known, 0.9);
            var anomaly = slice.Select(vs => 100 * (vs / usual - 1));
            var scale = ColourScale.Symmetric(anomaly.Known, $"Vs from {model.ReferenceName} (%)");
            var map = isMantle ? figure.AddRaster(View, anomaly, scale, title) : Add(figure, slice, shown, title);
            foreach (int sign in (int[])[1, -1])
            {
                var margin = slice.Zip(model.Slice(ShearField.VsHalfWidth, depth), (vs, half) => sign * (vs - usual) - half);
                map.Contours(margin.ToField(), [0], Outline(sign), labelled: false);
            }
        }

        return figure;
    }

    /// <summary>Maps of fields that do not vary with depth.</summary>
    public Figure Surfaces(params IReadOnlyList<ShearField> shown)
    {
        var figure = new Figure(Math.Min(shown.Count, 2));
        foreach (var each in shown)
            Add(figure, model.Surface(each), each, null);
        return figure;
    }

    /// <summary>The thickness of the crust, and the half-width of its corridor.</summary>
    public Figure Crust()
    {
        var figure = new Figure(2);
        Add(figure, model.Surface(ShearField.CrustalThickness), ShearField.CrustalThickness, null);
        var half = model.Surface(ShearField.CrustalThicknessHigh)
            .Zip(model.Surface(ShearField.CrustalThicknessLow), (high, low) => length.FromSi(high - low) / 2);
        figure.AddRaster(View, half, ColourScale.Spanning(ColourMap.Sequential, half.Known, $"Half-width ({length.Symbol})"));
        return figure;
    }

    /// <summary>Sections along tracks of closely spaced points, with the Moho and the persistent anomalies.</summary>
    public Figure Sections(IReadOnlyList<GeoPoint[]> tracks, ShearField shown = ShearField.Vs)
    {
        var figure = new Figure();
        double[] depths = [.. model.Depths.Nodes.Select(length.FromSi)];

        // A section colours only the mantle, which under a thin crust is compared with the top of the reference's own.
        double Usual(int level) => HasMoho ? model.ReferenceAt(Math.Max(model.Depths[level], ReferenceMantle))
            : model.Reference[level];
        // All sections share one scale, so that they can be compared.
        bool isAnomaly = shown == ShearField.Vs && HasMoho;
        var (levels, halfWidths) = isAnomaly
            ? (model.Mantle(shown), model.Mantle(ShearField.VsHalfWidth))
            : (model.Fields[shown], model.Fields[ShearField.VsHalfWidth]);
        double Colour(GeoPoint point, int k) =>
            isAnomaly ? 100 * (levels[k].At(point) / Usual(k) - 1) : Factor(shown) * levels[k].At(point);
        var coloured = tracks.SelectMany(track => track).SelectMany(point => Enumerable.Range(0, depths.Length)
            .Where(k => !isAnomaly || model.Depths[k] > model.Surface(ShearField.MohoDepth).At(point) + 15e3)
            .Select(k => Colour(point, k))).Where(double.IsFinite).ToList();
        var scale = isAnomaly ? ColourScale.Symmetric(coloured, $"Vs from {model.ReferenceName} (%)") : Scale(shown, coloured);

        foreach (var track in tracks)
        {
            double[] along = new double[track.Length];
            for (int i = 1; i < track.Length; i++)
                along[i] = along[i - 1] + length.FromSi(track[i - 1].DistanceTo(track[i]) * GeoPoint.MetresPerDegree);
            double[] moho =
                [.. track.Select(point => HasMoho ? length.FromSi(model.Surface(ShearField.MohoDepth).At(point)) : double.NaN)];
            GridField Cut(Func<int, int, double> value) => GridField.Of(along, depths, value);
            var panel = figure.Add(
                $"Distance ({length.Symbol})", $"Depth ({length.Symbol})", $"{Name(track[0])} to {Name(track[^1])}").DepthDown();
            panel.Height = 230;
            panel.Raster(Cut((i, k) => Colour(track[i], k)), scale);
            if (isAnomaly)
                panel.Band(new(along, [.. moho.Select(depth => 0 * depth)]), new(along, moho), Ink.Faint);

            foreach (int sign in shown == ShearField.Vs ? (int[])[1, -1] : [])
            {
                var margin = Cut((i, k) => sign * (levels[k].At(track[i]) - Usual(k)) - halfWidths[k].At(track[i]));
                panel.Contours(margin, [0], Outline(sign), 1.1, labelled: false, below: HasMoho ? new(along, moho) : null);
            }

            panel.Line(along, moho, Ink.Black, 1.2);
        }

        return figure;
    }

    /// <summary>One node's corridor, beside its curves and their fit.</summary>
    /// <param name="node">Its row and column.</param>
    /// <param name="truth">The true Vs against depth in SI, where that is known.</param>
    public Figure Corridor((int Row, int Column) node, Func<double, double>? truth = null)
    {
        var figure = new Figure(2);
        double[] depths = [.. model.Depths.Nodes.Select(length.FromSi)];
        double[] Column(ShearField each) => Array.ConvertAll(model.Column(each, node.Row, node.Column), Speed.FromSi);
        var profile = figure.Add($"Vs ({Speed.Symbol})", $"Depth ({length.Symbol})", model.Records?[node.Column]
            ?? Name(model.PlaceOf(node))).DepthDown();
        (profile.Height, profile.LegendCorner) = (360, Corner.LowerLeft);
        profile.Y.Range(depths[0], depths[^1]);
        double[] vs = Column(ShearField.Vs), half = Column(ShearField.VsHalfWidth);
        profile.Band(
            new([.. vs.Zip(half, (a, b) => a - b)], depths), new([.. vs.Zip(half, (a, b) => a + b)], depths), Ink.Pale.Faded(0.8),
            model.Ensemble == EnsembleKind.Corridor ? "Corridor" : "95% interval");
        if (model.Has(ShearField.Anisotropy))
            profile.Line(Column(ShearField.Vsv), depths, Ink.Blue, 1.1, label: "Vsv")
                .Line(Column(ShearField.Vsh), depths, Ink.Red, 1.1, label: "Vsh");
        profile.Line(vs, depths, Ink.Black, label: "Vs");
        if (HasMoho)
        {
            // Ice and sediment would squeeze all else to the side.
            profile.X.Min = Speed.FromSi(2500);
            profile.Line(model.Reference.Select(Speed.FromSi), depths, Ink.Grey, 1, dashed: true, label: model.ReferenceName);
        }

        if (truth is not null)
            profile.Line(model.Depths.Nodes.Select(depth => Speed.FromSi(truth(depth))), depths, Ink.Green, label: "True Vs");

        double misfit = model.Surface(ShearField.Misfit)[node.Row, node.Column];
        var fit = figure.Add("Period (s)", $"Velocity ({Speed.Symbol})", $"Best model: misfit {Numbers.Short(misfit, 2)}");
        HashSet<string> labelled = [];
        (fit.Height, fit.LegendCorner, fit.X.IsLog) = (360, Corner.UpperLeft, true);
        double[] observed = Column(ShearField.Observed), errors = Column(ShearField.Error),
            predicted = Column(ShearField.Predicted);
        foreach (var curve in Enumerable.Range(0, observed.Length).Where(i => double.IsFinite(observed[i]))
            .GroupBy(i => (model.Slots[i].Mode, model.Slots[i].Kind)))
        {
            var (key, mode) = (model.Slots[curve.First()].Key, curve.Key.Mode.Number);
            double[] periods = [.. curve.Select(i => model.Slots[i].Period)];
            var ink = MeasurementReport.InkOf(key);
            fit.ErrorBars(periods, curve.Select(i => observed[i]), curve.Select(i => errors[i]), ink)
                .Points(periods, curve.Select(i => observed[i]), ink, 4)
                .Line(periods, curve.Select(i => predicted[i]), ink, 1.2, dashed: mode > 0, label: labelled.Add(key.Curve)
                ? key.Curve : null);
        }

        return figure;
    }

    /// <summary>The great circle between two places.</summary>
    public static GeoPoint[] Track(GeoPoint from, GeoPoint to) => from.PathTo(to, from.DistanceTo(to) / SectionSteps);

    public GeoPoint[] Parallel(double latitude) =>
        [.. Axis.Even(model.Longitudes.First, model.Longitudes.Last, SectionSteps).Nodes.Select(
            longitude => new GeoPoint(latitude, longitude))];

    public GeoPoint[] Meridian(double longitude) =>
        [.. Axis.Even(model.Latitudes.First, model.Latitudes.Last, SectionSteps).Nodes.Select(
            latitude => new GeoPoint(latitude, longitude))];

    /// <summary>Four depths that span what the waves see.</summary>
    public double[] UsualDepths() => [.. (HasMoho ? MantleSlices : BasinSlices)
        .Select(part => model.Depths.Nodes.MinBy(depth => Math.Abs(depth - part * model.Depths.Last)))];

    /// <summary>West to east and south to north through the middle of the model, as far as it has profiles.</summary>
    public List<GeoPoint[]> UsualTracks()
    {
        var centre = View.IsGlobal ? default : View.HoldsPole ? new(90 * Math.Sign(model.Latitudes.First), 0)
            : GeoPoint.Centre([.. model.Nodes().Select(model.PlaceOf)]);
        double reach = model.Nodes().Max(node => centre.DistanceTo(model.PlaceOf(node)));
        bool HasProfile(GeoPoint point) => double.IsFinite(model.Surface(ShearField.Misfit).At(point));
        return [.. new[] { (Azimuth: 90, Reach: reach), (Azimuth: 0, Reach: Math.Min(reach, 90)) }.Where(_ => reach > 0)
            .Select(line =>
            Axis.Even(-line.Reach, line.Reach, SectionSteps).Nodes.Select(distance => centre.Travel(line.Azimuth, distance))
                .SkipWhile(point => !HasProfile(point)).Reverse().SkipWhile(point => !HasProfile(point)).Reverse().ToArray())
            .Where(track => track.Length > 1)];
    }

    private static SkiaSharp.SKColor Outline(int sign) => sign > 0 ? new(0x06, 0x20, 0x4F) : new(0x4F, 0x06, 0x10);

    private string Name(GeoPoint point)
    {
        int digits = model.Latitudes.MeanSpacing < 0.1 ? 5 : 3;
        double latitude = Math.Round(point.Latitude, digits - 2),
            longitude = Math.Round(GeoPoint.WrapLongitude(point.Longitude), digits - 2);
        return $"{Numbers.Short(Math.Abs(latitude), 6)}°{(latitude < 0 ? 'S' : 'N')} "
        + $"{Numbers.Short(Math.Abs(longitude), 6)}°{(longitude < 0 ? 'W' : 'E')}";
    }

    private MapPanel Add(Figure figure, GeoRaster raster, ShearField shown, string? title) =>
        figure.AddRaster(View, raster, Scale(shown, raster.Known.Select(value => Factor(shown) * value)), title, Factor(shown));

    private double Factor(ShearField shown) => Formats.ShearModelFile.Fields[shown].UnitFor(length)?.FromSi(1) ?? 1;

    private ColourScale Scale(ShearField shown, IEnumerable<double> values)
    {
        var stored = Formats.ShearModelFile.Fields[shown];
        string name = stored.Name.Replace("half_width", "half-width").Replace('_', ' ');
        string label = char.ToUpperInvariant(name[0]) + name[1..]
            + (stored.UnitFor(length) is { } unit ? $" ({unit.Symbol})" : "");
        return shown == ShearField.Persistent || (shown == ShearField.Anisotropy && values.Any(value => value < 0))
            ? ColourScale.Symmetric(values, label) : ColourScale.Spanning(
                shown is ShearField.Vs or ShearField.VsMean or ShearField.Vsv or ShearField.Vsh
                ? ColourMap.Velocity : ColourMap.Sequential, values, label, 0.005);
    }
}
