using System.Globalization;

namespace Terrane.Reports;

/// <summary>Which way a label stands off from its point.</summary>
internal enum LabelSide
{
    Left,
    Right,
    Below,
    Above,
    Centre,
}

/// <summary>The lines of latitude and longitude on a map, at round intervals, with labels where they meet its edge.</summary>
internal sealed class Graticule
{
    private const int MostLines = 6, Points = 360;

    private static readonly double[] Steps =
        [1e-5, 2e-5, 5e-5, 1e-4, 2e-4, 5e-4, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60];

    private readonly MapView view;

    public Graticule(MapView view)
    {
        this.view = view;
        var box = view.Bounds();
        double centre = view.Projection.CentreLongitude, west = box.West - centre, east = box.East - centre;

        // The lines run on a little past the frame, so that each is sure to cross it.
        double latitudeSlack = (box.North - box.South) / 50, longitudeSlack = east - west > 350 ? 0 : (east - west) / 50;
        double south = Math.Max(-90, box.South - latitudeSlack), north = Math.Min(90, box.North + latitudeSlack);
        double longitudeStep = view.HoldsPole ? 30 : Step(east - west, view.Width / view.Height);
        foreach (double longitude in Ticks.Multiples(box.West, box.East - (view.HoldsPole ? 1e-3 : 0), longitudeStep))
        {
            var line = Line(
                fraction => view.Projection.ProjectFromCentre(double.Lerp(south, north, fraction), longitude - centre));
            string text = Name(Math.IEEERemainder(longitude, 360), 'E', 'W');
            if (view.IsGlobal)
                Labels.Add((line[0], text, LabelSide.Below));
            else
                LabelCrossings(line, text, side => view.HoldsPole || side == LabelSide.Below);
        }

        double latitudeStep = Step(box.North - box.South, view.IsGlobal ? 1 : view.HoldsPole ? 0.8 : view.Height / view.Width);
        foreach (double latitude in Ticks.Multiples(box.South, box.North, latitudeStep).Where(latitude => Math.Abs(latitude) < 90))
        {
            var line = Line(fraction =>
                view.Projection.ProjectFromCentre(latitude, double.Lerp(west - longitudeSlack, east + longitudeSlack, fraction)));
            string text = Name(latitude, 'N', 'S');
            var inside = view.Projection.ProjectFromCentre(latitude, 45);
            if (view.IsGlobal)
                Labels.Add((line[0], text, LabelSide.Left));
            else if (!view.HoldsPole)
                LabelCrossings(line, text, side => side == LabelSide.Left);
            else if (view.Contains(new(1.05 * inside.X, 1.05 * inside.Y)))
                Labels.Add((inside, text, LabelSide.Centre));
        }
    }

    public List<MapPoint[]> Lines { get; } = [];

    public List<(MapPoint At, string Text, LabelSide Side)> Labels { get; } = [];

    /// <summary>Such as 36.5°S. The equator and the meridians of 0° and 180° take no letter.</summary>
    public static string Name(double degrees, char positive, char negative)
    {
        double size = Math.Round(Math.Abs(degrees), 5);
        return string.Create(
            CultureInfo.InvariantCulture, $"{size:0.#####}°{(size is 0 or 180 ? "" : degrees > 0 ? positive : negative)}");
    }

    /// <summary>The shorter side of a map has room for fewer lines.</summary>
    private static double Step(double span, double room) =>
        Steps.FirstOrDefault(step => span / step <= Math.Max(3, MostLines * Math.Min(1, room)), Steps[^1]);

    private MapPoint[] Line(Func<double, MapPoint> at)
    {
        Lines.Add([.. Enumerable.Range(0, Points + 1).Select(index => at((double)index / Points))]);
        return Lines[^1];
    }

    private void LabelCrossings(MapPoint[] line, string text, Func<LabelSide, bool> wanted)
    {
        double slack = 1e-6 * view.Width;
        var frame = new MapView(view.Projection, view.Left - slack, view.Right + slack, view.Bottom - slack, view.Top + slack);
        foreach (var (a, b) in line.Zip(line.Skip(1)).Where(pair => frame.Contains(pair.First) != frame.Contains(pair.Second)))
        {
            var (x, y) = frame.Contains(a) ? b : a;
            var side = x < frame.Left ? LabelSide.Left : x > frame.Right ? LabelSide.Right : y < frame.Bottom
                ? LabelSide.Below : LabelSide.Above;
            if (wanted(side))
                Labels.Add((new(Math.Clamp(x, view.Left, view.Right), Math.Clamp(y, view.Bottom, view.Top)), text, side));
        }
    }
}
