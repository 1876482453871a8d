using Terrane.Earth;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>
/// The depths that an option may name in a model. They count from the datum, which on land can be far underfoot.
/// </summary>
internal sealed class DepthRange(VelocityModel model, Unit unit)
{
    private readonly ModelExtent extent = ModelExtent.Of(model);

    /// <summary>What to tell someone whose depth is not in the model.</summary>
    public string Advice
    {
        get
        {
            double ground = model.Ground.Depths.Average();
            string range = $"Depths run from {Text(extent.Low.Z)} to {Text(extent.High.Z)} {unit.Symbol}.";
            return ground < -0.01 * (extent.High.Z - extent.Low.Z)
                ? $"{range} They count down from the datum, not the ground, so an elevation of {Text(-ground)} is a depth of "
                    + $"{Text(ground)}."
                : range;
        }
    }

    public bool Holds(double depth) => depth >= extent.Low.Z - 1e-6 && depth <= extent.High.Z + 1e-6;

    /// <summary>An option's depths in metres, each of which must lie in the model.</summary>
    public double[] Read(SettingValues values, Setting<Quantity> option) =>
    [
        .. values.All(option).Select(given =>
            Holds(given.ToSi(unit)) ? given.ToSi(unit) : throw values.Error(option, $"{given} is outside the model.", Advice)),
    ];

    /// <summary>The same for figures of a run that is already done, which is not thrown away for their sake.</summary>
    public double[] Keep(SettingValues values, Setting<Quantity> option, Action<string> warn)
    {
        var depths = values.All(option).ToLookup(given => Holds(given.ToSi(unit)));
        if (depths[false].Any())
            warn($"{option.Label}: the model does not reach {string.Join(", ", depths[false])}. {Advice}");
        return [.. depths[true].Select(given => given.ToSi(unit))];
    }

    private string Text(double depth) => Numbers.Short(unit.FromSi(depth), 4);
}
