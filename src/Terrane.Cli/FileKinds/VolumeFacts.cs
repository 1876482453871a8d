using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Reports;
using Terrane.SurfaceWaves;

namespace Terrane.Cli;

/// <summary>What <c>info</c> says of the area or volume between a model's boundaries and a reference depth.</summary>
internal static class VolumeFacts
{
    private static readonly Setting<Quantity> Reference = Setting.Quantity(
        "reference-depth", "Give the area or volume between each boundary and this depth, as for a crustal root.",
        Dimension.Length);

    private static readonly Setting<Quantity> Within = Setting.Quantity(
        "within", "The part of the model that --reference-depth measures: x1,x2[,y1,y2] or south,north,west,east.",
        Dimension.Length, Dimension.Angle).List();

    public static IEnumerable<Setting> Options => [Reference, Within];

    public static void Add(FileFacts facts, VelocityModel model, Unit length, SettingValues values)
    {
        if (!IsWanted(values))
            return;
        int[] inner = [.. Enumerable.Range(0, model.Boundaries.Length + model.Reflectors.Length)
            .Where(number => number > model.FirstRock && number != model.Layers.Length)];
        if (inner.Length == 0 || model.IsLaterallyUniform)
            throw values.Error(Reference, "The model has no boundary that varies in depth.", "Leave it out.");

        var (extent, geometry) = (ModelExtent.Of(model), model.Frame.Geometry);
        double[] sides = Sides(values, geometry, length);
        var (low, high) = Narrowed(extent, model.Frame, sides);
        Func<Point3, bool>? contains =
            sides.Length == 4 ? at => Contains(sides, model.Frame.ToWorld(at), geometry == Geometry.Sphere) : null;
        foreach (int number in inner)
        {
            // A floating reflector ends with its nodes.
            var (surface, floats) = (model.SurfaceAt(number), number > model.Layers.Length);
            var patches = (low.X > high.X || low.Y > high.Y ? [] : BoundaryVolume.Patches(surface, low, high, geometry, contains))
                .Where(one => !floats || surface.Spans(one.Middle.X, one.Middle.Y));
            string name = floats ? $"reflector_{number - model.Layers.Length}" : $"boundary_{number}";
            Add(facts, name, [.. patches.Select(one => one.Patch)], geometry, length, values);
        }
    }

    public static void Add(FileFacts facts, ShearModel model, Unit length, SettingValues values)
    {
        if (!IsWanted(values))
            return;
        if (model.Records is not null || !model.Has(ShearField.MohoDepth))
            throw values.Error(Reference, "The model has no map of the Moho.", "Leave it out.");

        double[] sides = Sides(values, Geometry.Sphere, length);
        double Share((int Row, int Column) node) => sides is [var south, var north, var west, var east]
            ? Overlap(model.Latitudes, node.Row, south, north - south)
                * Overlap(model.Longitudes, node.Column, west, east - west >= 360 ? 360 : Eastward(east - west))
            : 1;
        BoundaryPatch Patch((int Row, int Column) node)
        {
            double At(ShearField field) => model.Column(field, node.Row, node.Column)[0];
            double moho = At(ShearField.MohoDepth), top = moho - At(ShearField.CrustalThickness);
            double degrees = Share(node) * model.Latitudes.Width(node.Row) * model.Longitudes.Width(node.Column);
            return new(
                degrees * Math.Pow(GeoPoint.MetresPerDegree, 2) * double.CosPi(model.Latitudes[node.Row] / 180),
                moho, top + At(ShearField.CrustalThicknessLow), top + At(ShearField.CrustalThicknessHigh));
        }

        var nodes = model.Nodes().Where(node => Share(node) > 0);
        Add(facts, "moho", [.. nodes.Select(Patch).Where(one => double.IsFinite(one.Depth))], Geometry.Sphere, length, values);
    }

    private static bool IsWanted(SettingValues values) => values.Has(Reference) || (values.Has(Within)
        ? throw values.Error(Within, "There is nothing to measure there.", "Give --reference-depth too.")
        : false);

    private static void Add(
        FileFacts facts, string name, BoundaryPatch[] patches, Geometry geometry, Unit length, SettingValues values)
    {
        if (patches.Length == 0 && !name.StartsWith("reflector", StringComparison.Ordinal))
            throw values.Error(Within, "It misses the model.", "See the model's extent with 'terrane info'.");

        double reference = values.Get(Reference).ToSi(length);
        var (what, power, raised) = geometry == Geometry.Profile ? ("area", 2, "²") : ("volume", 3, "³");
        (string Side, BoundaryVolume Volume)[] sides =
        [
            ("below", BoundaryVolume.Below(patches, reference, geometry == Geometry.Sphere)),
            ("above", BoundaryVolume.Above(patches, reference, geometry == Geometry.Sphere)),
        ];
        foreach (var (side, (best, least, greatest)) in sides)
        {
            double InUnit(double volume) => volume / Math.Pow(length.ToSi, power);
            string Text(double volume) => Numbers.Short(InUnit(volume), 4);
            var json = new JsonObject { ["value"] = InUnit(best), ["unit"] = $"{length.Symbol}{power}" };
            if (double.IsFinite(least))
                json["range"] = new JsonArray(InUnit(least), InUnit(greatest));
            string range = double.IsFinite(least) ? $"from {Text(least)} to {Text(greatest)}" : "the model has no range";
            facts.Add($"{name}_{what}_{side}", json, $"{Text(best)} {length.Symbol}{raised} ({range})");
        }
    }

    private static double Eastward(double degrees) => degrees - 360 * Math.Floor(degrees / 360);

    /// <summary>The share of a node's cell that lies within a span of degrees, which may run across 180°.</summary>
    private static double Overlap(Axis axis, int node, double from, double span)
    {
        double width = axis.Width(node);
        double edge = node > 0 ? (axis[node - 1] + axis[node]) / 2 : axis.Count > 1 ? (axis[0] + axis[1]) / 2 - width : axis[0];
        double start = Eastward(edge - from);
        double Part(double low) => Math.Max(0, Math.Min(low + width, span) - Math.Max(low, 0));
        return width > 0 && axis.Count > 1 ? (Part(start) + Part(start - 360)) / width : start <= span ? 1 : 0;
    }

    /// <summary>The model's box, cut down to the window where that is a box too, so that the patches end on its edges.</summary>
    private static (Point3 Low, Point3 High) Narrowed(ModelExtent extent, ModelFrame frame, double[] sides)
    {
        Point3 Corner(int x, int y) => frame.ToLocal(new(sides[x], sides[y], 0));
        var (low, high) = sides.Length == 0 || frame.Geometry == Geometry.Sphere ? (extent.Low, extent.High)
            : sides.Length == 2 ? (extent.Low with { X = sides[0] }, extent.High with { X = sides[1] })
            : Point3.Bounds([Corner(0, 2), Corner(0, 3), Corner(1, 2), Corner(1, 3)]);
        return (new(Math.Max(low.X, extent.Low.X), Math.Max(low.Y, extent.Low.Y), 0),
            new(Math.Min(high.X, extent.High.X), Math.Min(high.Y, extent.High.Y), 0));
    }

    private static bool Contains(double[] sides, Position at, bool onSphere) => onSphere
        ? at.Y >= sides[0] && at.Y <= sides[1]
            && (sides[3] - sides[2] >= 360 || Eastward(at.X - sides[2]) <= Eastward(sides[3] - sides[2]))
        : at.X >= sides[0] && at.X <= sides[1] && at.Y >= sides[2] && at.Y <= sides[3];

    /// <summary>The sides of the window, in metres or degrees; none if it is the whole model.</summary>
    private static double[] Sides(SettingValues values, Geometry geometry, Unit length)
    {
        var (given, onSphere) = (values.All(Within), geometry == Geometry.Sphere);
        bool unitsFit = given.All(side => side.Unit is null || side.Unit == Unit.Degree == onSphere);
        double[] sides = [.. given.Select(side => side.ToSi(onSphere ? Unit.Degree : length))];
        return (sides, geometry) switch
        {
            ([], _) => sides,
            ([var x1, var x2], Geometry.Profile) when unitsFit && x1 < x2 => sides,
            ([var x1, var x2, var y1, var y2], Geometry.Volume) when unitsFit && x1 < x2 && y1 < y2 => sides,
            ([var south, var north, var west, var east], Geometry.Sphere) when unitsFit && south < north && west != east => sides,
            _ => throw values.Error(Within, "These are not the sides of a part of this model.", onSphere
                ? "Give south,north,west,east in degrees."
                : "Give x1,x2 along a profile or x1,x2,y1,y2 for a volume, the lesser of each pair first."),
        };
    }
}
