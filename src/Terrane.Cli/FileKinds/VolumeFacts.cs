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
        var contains = Region(values, geometry, length);
        foreach (int number in inner)
        {
            // A floating reflector ends with its nodes.
            var (surface, floats) = (model.SurfaceAt(number), number > model.Layers.Length);
            var patches = BoundaryVolume.Patches(surface, extent.Low, extent.High, geometry)
                .Where(one => !floats || surface.Spans(one.Middle.X, one.Middle.Y))
                .Where(one => contains(geometry == Geometry.Profile ? new(one.Middle.X, 0, 0) : model.Frame.ToWorld(one.Middle)));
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

        var contains = Region(values, Geometry.Sphere, length);
        BoundaryPatch Patch((int Row, int Column) node)
        {
            double At(ShearField field) => model.Column(field, node.Row, node.Column)[0];
            double moho = At(ShearField.MohoDepth), top = moho - At(ShearField.CrustalThickness);
            double degrees = model.Latitudes.Width(node.Row) * model.Longitudes.Width(node.Column);
            return new(
                degrees * Math.Pow(GeoPoint.MetresPerDegree, 2) * double.CosPi(model.Latitudes[node.Row] / 180),
                moho, top + At(ShearField.CrustalThicknessLow), top + At(ShearField.CrustalThicknessHigh));
        }

        var nodes = model.Nodes().Where(node => contains(new(model.Longitudes[node.Column], model.Latitudes[node.Row], 0)));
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

    private static Func<Position, bool> Region(SettingValues values, Geometry geometry, Unit length)
    {
        var (given, onSphere) = (values.All(Within), geometry == Geometry.Sphere);
        bool unitsFit = given.All(side => side.Unit is null || side.Unit == Unit.Degree == onSphere);
        double[] sides = [.. given.Select(side => side.ToSi(onSphere ? Unit.Degree : length))];
        static double Eastward(double degrees) => degrees - 360 * Math.Floor(degrees / 360);
        return (sides, geometry) switch
        {
            ([], _) => _ => true,
            ([var x1, var x2], Geometry.Profile) when unitsFit && x1 < x2 => at => at.X >= x1 && at.X <= x2,
            ([var x1, var x2, var y1, var y2], Geometry.Volume) when unitsFit && x1 < x2 && y1 < y2 =>
                at => at.X >= x1 && at.X <= x2 && at.Y >= y1 && at.Y <= y2,
            ([var south, var north, var west, var east], Geometry.Sphere) when unitsFit && south < north && west != east =>
                at => at.Y >= south && at.Y <= north && (east - west >= 360 || Eastward(at.X - west) <= Eastward(east - west)),
            _ => throw values.Error(Within, "These are not the sides of a part of this model.", onSphere
                ? "Give south,north,west,east in degrees."
                : "Give x1,x2 along a profile or x1,x2,y1,y2 for a volume, the lesser of each pair first."),
        };
    }
}
