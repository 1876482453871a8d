using Terrane.Earth;
using Terrane.Formats;
using Terrane.Reports;
using Terrane.SurfaceWaves;
using Terrane.Synthetics;

namespace Terrane.Cli;

internal sealed class AntarcticaExample : IExample
{
    private const int Seismograms = 6;

    private static readonly Setting<Quantity> Spacing = Setting.Quantity(
        "spacing", "For antarctica: the spacing of the nodes; by default 3deg.", Dimension.Angle)
        .Within(0.5, 15);

    public string Name => "antarctica";

    public string Description => "Surface waves across Antarctica: measurements, maps, and a 3-D shear model with its corridor.";

    public IEnumerable<Setting> Options => [Spacing];

    public string Write(Invocation run)
    {
        var survey = new AntarcticSurvey(run.Seed, run.Context);
        PathFile.ToTable(survey.Paths(run.Context), Unit.KilometrePerSecond).Write(run.Product("paths.csv"));
        foreach (var trace in survey.Seismograms(Seismograms))
            WaveformOutput.Write(run.Product($"records/{trace.Id!.Station}.sac"), [trace]);
        GuessedCrusts().Write(run.Product("crust.csv"));

        return $"""
            # Six seismograms are measured, and merged with a table of earlier measurements. Repeated paths give the errors.
            [[run]]
            command = "dispersion measure"
            waveforms = ["records", "paths.csv"]
            periods = [{string.Join(", ", AntarcticSurvey.RayleighGroupPeriods.Select(period => Numbers.Short(period)))}]
            output = "measured"

            # crust.csv has the true ice and water, and a crust that is wrong by 4 km.
            [[run]]
            command = "dispersion map"
            paths = "measured/paths.csv"
            model = "crust.csv"
            spacing = "{run.Settings.Find(Spacing) ?? new Quantity(3, Unit.Degree)}"
            output = "maps"

            [[run]]
            command = "dispersion invert"
            curves = "maps"
            model = "crust.csv"
            output = "model"
            """;
    }

    public void Score(Invocation run)
    {
        if (run.Result is not ShearModel model)
            return;
        var score = new AntarcticScore(model);
        run.Summary["well_covered_nodes"] = score.Nodes;
        run.Summary["crust_rms_km"] = score.CrustRms / 1000;
        run.Summary["crust_rms_start_km"] = score.GuessedCrustRms / 1000;
        run.Summary["anisotropy_rms_percent"] = 100 * score.AnisotropyRms;
        run.Summary["truth_in_corridor"] = score.Inside;
        run.Summary["persistent_fast_east"] = score.PersistentFast;
        run.Summary["persistent_slow_west"] = score.PersistentSlow;

        static string Percent(double fraction) => $"{Numbers.Short(100 * fraction)}%";
        run.Report.KeyFigure("Error of crustal thickness", $"{Numbers.Short(score.CrustRms / 1000, 2)} km",
            $"RMS, from {Numbers.Short(score.GuessedCrustRms / 1000, 2)} km")
            .KeyFigure("Error of anisotropy", $"{Numbers.Short(100 * score.AnisotropyRms, 2)} points", "RMS, Moho to 200 km")
            .KeyFigure("Truth in the corridor", Percent(score.Inside), "of well-covered points")
            .KeyFigure("Persistent at 120 km", Percent(score.PersistentFast),
            $"of the craton, and {Percent(score.PersistentSlow)} of the west");

        var figures = new ShearFigures(model, Unit.Kilometre);
        var section = run.Report.Section("Against the truth")
            .Figure("truth", "The truth and the result on the same scales: Vs at 120 km, and the crust.", () => Truth(model));
        foreach (var (name, place) in new[] { ("east", new GeoPoint(-78, 72)), ("west", new(-81, -108)) })
        {
            var node = model.Nodes().MinBy(node => place.DistanceTo(model.PlaceOf(node)));
            section.Figure($"truth-{name}", $"A corridor in the {name}, with the truth.", () =>
                figures.Corridor(node, new AntarcticEarth(model.PlaceOf(node)).VsAt));
        }
    }

    /// <summary>The starting model, as a table of crusts.</summary>
    public static TableWriter GuessedCrusts()
    {
        var places = GeoGrid.Covering(-90, AntarcticEarth.NorthernLimit, -180, 180, 1).Nodes;
        var earth = Array.ConvertAll(places, place => new AntarcticEarth(place));
        return new TableWriter().Add("lat", null, places.Select(place => place.Latitude))
            .Add("lon", null, places.Select(place => place.Longitude))
            .Add("elevation", Unit.Kilometre, earth.Select(node => node.Elevation), 3)
            .Add("ice", Unit.Kilometre, earth.Select(node => node.Ice), 3)
            .Add("water", Unit.Kilometre, earth.Select(node => node.Water), 3)
            .Add("sediment", Unit.Kilometre, earth.Select(_ => AntarcticEarth.Sediment), 3)
            .Add("crust", Unit.Kilometre, earth.Select(node => node.GuessedCrust), 3);
    }

    private static Figure Truth(ShearModel model)
    {
        const double Depth = 120e3;
        var grid = GeoGrid.Covering(-90, AntarcticEarth.NorthernLimit, -180, 180, 1);
        var anomaly = grid.Raster(
            node => 100 * (new AntarcticEarth(grid.Nodes[node]).VsAt(Depth) / model.ReferenceAt(Depth) - 1));
        var crust = grid.Raster(node => new AntarcticEarth(grid.Nodes[node]).Crust / 1000);
        var (figure, view) = (new Figure(2), RasterMaps.ViewOf(crust));
        var foundAnomaly = model.Slice(ShearField.Vs, Depth).Select(vs => 100 * (vs / model.ReferenceAt(Depth) - 1));
        var foundCrust = model.Surface(ShearField.CrustalThickness).Select(metres => metres / 1000);
        var percent = ColourScale.Symmetric([.. anomaly.Known, .. foundAnomaly.Known], "Vs from ak135 (%)");
        var thickness = ColourScale.Spanning(ColourMap.Sequential, [.. crust.Known, .. foundCrust.Known], "Thickness (km)");
        figure.AddRaster(view, anomaly, percent, "Truth at 120 km");
        figure.AddRaster(view, foundAnomaly, percent, "Result at 120 km");
        figure.AddRaster(view, crust, thickness, "True crust");
        figure.AddRaster(view, foundCrust, thickness, "Crust of the result");
        return figure;
    }
}
