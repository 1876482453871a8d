using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Tomography;

namespace Terrane.Synthetics;

/// <summary>
/// A checkerboard under the 18 GeoNet stations round the Auckland Volcanic Field, New Zealand, with made-up earthquakes:
/// 681 local ones, most of them in the subducting plate to the south-east, and 649 teleseisms at 19° to 93°.
/// </summary>
internal static class AucklandSurvey
{
    public const double Top = -1.5e3, Bottom = 278.5e3;

    private const double PickError = 0.05, Amplitude = 0.05;

    /// <summary>The positions of GeoNet's stations (GNS Science): latitude, longitude, and height in metres.</summary>
    private static readonly (string Name, double Latitude, double Longitude, double Height)[] Stations =
    [
        ("ABAZ", -36.6002, 174.8323, 74), ("AWAZ", -37.0638, 174.6429, 103), ("EPAZ", -36.8755, 174.7436, 40),
        ("HBAZ", -36.8501, 174.7304, 20), ("MBAZ", -36.7688, 174.8979, 60), ("MKAZ", -37.1041, 175.1612, 140),
        ("RVAZ", -36.7700, 174.5792, 59), ("WIAZ", -36.7930, 175.1339, 255), ("WTAZ", -36.9324, 174.5734, 340),
        ("ETAZ", -36.9535, 174.9278, 195), ("KBAZ", -37.0947, 174.8886, 12), ("OUZ", -35.2197, 173.5961, 63),
        ("WCZ", -35.9386, 174.3450, 108), ("GRZ", -36.2502, 175.4578, 146), ("KUZ", -36.7452, 175.7209, 76),
        ("TOZ", -37.7310, 175.5018, 85), ("TLZ", -38.3294, 175.5380, 660), ("HIZ", -38.5129, 174.8557, 237),
    ];

    /// <summary>The south-west and north-east corners of the model.</summary>
    public static (Position Low, Position High) Region { get; } = (new(172.5, -39.5, Top), new(177.5, -34.5, Top));

    /// <summary>The 1-D model that the pattern is laid on: ak135 with its crust smoothed.</summary>
    public static (double Depth, double Vp)[] Background { get; } =
        [(Top, 5800), (12e3, 5850), (28e3, 6700), (45e3, 8040), (120e3, 8050), (210e3, 8300), (Bottom, 8550)];

    /// <param name="cell">The width and height of a square of the checkerboard, m.</param>
    /// <param name="seed">Seeds the earthquakes' positions. The times have no noise.</param>
    /// <param name="run">The workers.</param>
    public static SyntheticSurvey Make(double cell, long seed, RunContext run)
    {
        var frame = new SphereFrame(175);
        Point3 low = frame.ToLocal(Region.Low), high = frame.ToLocal(Region.High), middle = 0.5 * (low + high);
        var grid = new Grid(Axis.Even(low.X, high.X, 67), Axis.Even(low.Y, high.Y, 83), Axis.Even(Top, Bottom, 46));
        Axis depths = new(Background.Select(node => node.Depth));
        double[] velocities = [.. Background.Select(node => node.Vp)];
        double narrowing = Math.Cos(middle.Y / SphereFrame.Radius);
        double Pattern(Point3 at) => double.CosPi((at.X - middle.X) * narrowing / cell)
            * double.CosPi((at.Y - middle.Y) / cell)
            * double.SinPi((at.Z - Top) / cell);
        double Velocity(Point3 at) => depths.Interpolate(velocities, at.Z) * (1 + Amplitude * Pattern(at));
        var layer = Layer.Of(grid, VerticalAxis.Depth, grid.Fill(Velocity));

        var random = new RandomStream(seed, 1);
        var events = Enumerable.Range(1, 681).Select(i => (Name: $"L{i}", Place: LocalEvent(random), IsDistant: false))
            .Concat(Enumerable.Range(1, 649).Select(i => (Name: $"T{i}", Place: Teleseism(random), IsDistant: true))).ToList();
        var picks = from quake in events
                    from station in Stations
                    select new Pick(quake.Place, new(station.Longitude, station.Latitude, -station.Height), double.NaN)
                    {
                        Error = PickError,
                        Phase = "P",
                        IsRelative = quake.IsDistant,
                        SourceName = quake.Name,
                        ReceiverName = station.Name,
                    };
        var truth = new VelocityModel(frame, [Surface.Level(Top)], [layer], Bottom);
        var settings = new TomographySettings { Region = Region, Spacing = 7e3, DepthSpacing = 4.5e3 };
        return SyntheticSurvey.Record(new([.. picks], Coordinates.Geographic), truth, settings, null, run);
    }

    /// <summary>Four in five lie in or above a plate that dips to the north-west; the rest are shallow, and anywhere.</summary>
    private static Position LocalEvent(RandomStream random)
    {
        if (random.Uniform() < 0.2)
            return Rounded(random.Uniform(173.3, 177), random.Uniform(-39.2, -35.2), random.Uniform(3e3, 25e3));

        double along = random.Uniform(), down = random.Uniform();
        double depth = random.Uniform() < 0.35 ? random.Uniform(3e3, 20e3) : 40e3 + 210e3 * down + random.Uniform(-12e3, 12e3);
        return Rounded(176.2 + 1.1 * along - 1.0 * down, -39.35 + 1.7 * along + 0.6 * down, depth);
    }

    /// <summary>Most come from the trenches to the north and north-west.</summary>
    private static Position Teleseism(RandomStream random)
    {
        double azimuth = random.Uniform() < 0.65 ? random.Uniform(-80, 35) : random.Uniform(0, 360);
        var place = new GeoPoint(-36.9, 174.8).Travel(azimuth, random.Uniform(19, 93));
        double depth = random.Uniform() < 0.75 ? random.Uniform(10e3, 70e3) : random.Uniform(70e3, 600e3);
        return Rounded(place.Longitude, place.Latitude, depth);
    }

    private static Position Rounded(double longitude, double latitude, double depth) =>
        new(Math.Round(longitude, 4), Math.Round(latitude, 4), Math.Round(depth));
}
