using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Tomography;
using Terrane.Traveltimes;
using static Terrane.Tests.Tomography.Surveys;

namespace Terrane.Tests.Tomography;

public class EarthquakeTests
{
    private static readonly VelocityModel Ak135 =
        DepthProfile.ToModel([.. RadialModel.Ak135.Nodes.Where(node => node.Depth <= 800e3)], isCrustal: false);

    private static Position[] Round(GeoPoint centre, int count, double radius, double depth, int seed)
    {
        var random = new RandomStream(seed);
        return [.. Enumerable.Range(0, count).Select(i => centre.Travel(137.5 * i, radius * Math.Sqrt((i + 0.5) / count)))
            .Select(place => new Position(place.Longitude, place.Latitude, depth * random.Uniform(0.1, 1)))];
    }

    private static double OneDimensional(string phase, Position source, Position receiver)
    {
        static GeoPoint Geocentric(Position at) => new GeoPoint(at.Y, at.X).ToGeocentric();
        double distance = Geocentric(source).DistanceTo(Geocentric(receiver));
        return GlobalTimes.Ak135.Arrival(phase, source.Depth, distance, receiver.Depth)?.Time ?? double.NaN;
    }

    private static PickSet Geographic(PickSet picks) => new(picks.Picks, Coordinates.Geographic);

    [Theory]
    [InlineData(-37, 175)]
    [InlineData(52, 180)]
    [InlineData(-89.3, 20)]
    public void LocalTimesAndTeleseismsMatchTheOneDimensionalEarth(double latitude, double longitude)
    {
        var centre = new GeoPoint(latitude, longitude);
        var stations = Round(centre, 8, 1.5, -900, 1);
        var local = Between(Round(centre, 10, 2.2, 120e3, 2), stations, (a, b) => OneDimensional("P", a, b), 0, "P");
        Assert.All(Predict(Geographic(local), Ak135), fit => Assert.Equal(0, fit.Residual, 0.02));

        // Some of these come in through the sides. Residuals are against sea level, so the stations' heights are all that is
        // left.
        var distant = ((string Phase, double Distance)[])[("P", 21), ("P", 45), ("P", 88), ("PcP", 50), ("PKIKP", 160)];
        var teleseisms = distant.Select((wave, i) =>
        {
            double HeightDelay(Position a, Position b) =>
                OneDimensional(wave.Phase, a, b) - OneDimensional(wave.Phase, a, b with { Depth = 0 });

            var place = centre.Travel(70 * i, wave.Distance);
            return Between([new(place.Longitude, place.Latitude, 33e3)], stations, HeightDelay, 0, wave.Phase);
        });
        var fits = Predict(Geographic(teleseisms.Aggregate(Surveys.And).AsRelative()), Ak135);
        Assert.All(fits.GroupBy(fit => fit.Pick.Source), members =>
            Assert.All(members, fit => Assert.Equal(members.Average(other => other.Residual), fit.Residual, 0.01)));
    }

    [Fact]
    public void MislocatedEarthquakesAreMovedBackAndPAndSGiveVpOverVs()
    {
        var centre = new GeoPoint(46, 8);
        Position[] stations = Round(centre, 14, 0.5, 0, 1), truth = Round(centre, 30, 0.35, 18e3, 2);
        double Time(double velocity, Position a, Position b) =>
            new Metric(true).Chord(new SphereFrame(8).ToLocal(a), new SphereFrame(8).ToLocal(b)).Length / velocity;
        var random = new RandomStream(3);
        Position Mislocated(Position at) =>
            new(at.X + 0.012 * random.Normal(), at.Y + 0.008 * random.Normal(), at.Depth + 500 * random.Normal());

        var wrong = truth.ToDictionary(at => at, at => (Place: Mislocated(at), Clock: 0.2 * random.Normal()));
        var picks = Between(truth, stations, (a, b) => Time(6000, a, b), 0.03, "P")
            .And(Between(truth, stations, (a, b) => Time(6000 / 1.85, a, b), 0.03, "S"))
            .With((pick, _) => pick with { Source = wrong[pick.Source].Place, Time = pick.Time + wrong[pick.Source].Clock });

        var start = TestRays.Gradient(5800, 0.005, 60e3);
        var result = Invert(Geographic(picks), new() { Relocate = true, StartingModel = start, Spacing = 5e3 });
        Assert.InRange(result.Chi2, 0.6, 1.1);
        Assert.InRange(Statistics.Median(result.Sources.Select((source, i) => Time(1, source.Found, truth[i]))), 0, 300);
        Assert.Equal(1.85, result.Model.VpAt(new(8, 46, 6e3)) / result.Model.VsAt(new(8, 46, 6e3)), 0.02);
    }

    [Fact]
    public void RelativeResidualsKeepNoMeanWhileLocalTimesKeepTheirs()
    {
        var centre = new GeoPoint(-37, 175);
        var stations = Round(centre, 9, 1, 0, 1);
        var local = Between(Round(centre, 12, 1.2, 60e3, 2), stations, (a, b) => 1.03 * OneDimensional("P", a, b), 0.05, "P");
        var distant = Between(Round(centre, 8, 80, 100e3, 3)[2..], stations, (a, _) => a.Depth / 1e4, 0.05, "P").AsRelative();

        var result = Invert(
            Geographic(local.And(distant)),
            new() { Method = TomographyMethod.Subspace, StartingModel = Ak135, Spacing = 15e3, MaxDepth = 150e3 });
        Assert.InRange(result.Chi2, 0.5, 1.3);
        Assert.Equal(1 / 1.03, result.Model.VpAt(new(175, -37, 10e3)) / 5800, 0.02);
    }

    [Fact]
    public void AStationTermTakesUpADelayUnderOneStation()
    {
        var centre = new GeoPoint(10, -70);
        var stations = Round(centre, 12, 1.5, 0, 1);
        var sources = Round(centre, 16, 85, 100e3, 3)[3..];
        var picks = Between(sources, stations, (_, b) => b == stations[4] ? 0.3 : 0, 0.05, "P").AsRelative();
        var terms = Invert(Geographic(picks), new() { StationTerms = true, Error = 0.05 }).Stations;
        Assert.Equal(0.3, terms[4].Delay - Statistics.Median(terms.Select(term => term.Delay)), 0.08);
    }

    [Fact]
    public void AucklandsResidualsPutSlowMantleToTheEast()
    {
        var result = Invert(PickFile.Read(Checkout.Shared("data/auckland/residuals.csv")));
        double Change(double longitude, double latitude) =>
            result.Model.VpAt(new(longitude, latitude, 60e3)) / result.Problem.Start.VpAt(new(longitude, latitude, 60e3)) - 1;
        Assert.InRange(Change(175.4, -36.5), -0.08, -0.005);
        Assert.True(Change(174.6, -38.3) > Change(175.4, -36.5) + 0.015 && Change(174.4, -36.8) > Change(175.4, -36.5));
    }

    [Fact]
    public void TasmaniaFitsBetterThanFmtomoWithinTwoSteps()
    {
        var result = Invert(PickFile.Read(Checkout.Shared("data/traveltime/tasmania/fmtomo")), new() { MaxIterations = 2 });
        Assert.InRange(result.Rms, 0, 0.140);
        Assert.InRange(result.Fits.Count(fit => fit.IsUsed), 9364, 9692);
    }
}
