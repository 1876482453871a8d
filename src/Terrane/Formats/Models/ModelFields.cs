using Terrane.Earth;

namespace Terrane.Formats;

/// <summary>How a model's fields are named, measured and checked in files.</summary>
internal static class ModelFields
{
    public static readonly ColumnName Vp = ColumnName.Vp.Or("vpv", "velocity", "vel", "v");
    public static readonly ColumnName Vs = ColumnName.Vs.Or("vsv");
    public static readonly ColumnName Vpv = new("vpv", Dimension.Velocity), Vph = new("vph", Dimension.Velocity);
    public static readonly ColumnName Vsv = new("vsv", Dimension.Velocity), Vsh = new("vsh", Dimension.Velocity);
    public static readonly ColumnName Eta = new("eta", null, "η");
    public static readonly ColumnName Coverage = new(Field.Coverage, Dimension.Length, "dws");

    private const double Slowest = 20, Fastest = 20_000;

    /// <summary>Shear waves in peat and sea-floor mud can be slower than any other.</summary>
    private const double SlowestShear = 8;

    /// <summary>Velocities come first, since viewers open the first variable.</summary>
    public static IEnumerable<KeyValuePair<string, float[]>> InOrder(IEnumerable<KeyValuePair<string, float[]>> fields) =>
        fields.OrderBy(field => field.Key switch { Field.Vp => 0, Field.Vs => 1, _ => 2 });

    /// <summary>
    /// The unit in which a field is written beside lengths in <paramref name="length"/>; null for a plain number.
    /// </summary>
    public static Unit? UnitOf(string field, Unit length, bool onSurface = false) =>
        (Field.Bounded(field) ?? field, onSurface) switch
        {
            (Field.Vp or Field.Vs or Field.Start or Field.Deviation, false) => length.PerSecond,
            (Field.Coverage or Field.WeightedCoverage, false) or (Field.ResolvedSize, _) => length,
            (Field.Depth or Field.Start or Field.Deviation or Field.Pattern or Field.Recovered, true) => length,
            _ => null,
        };

    public static string Describe(string field) => field switch
    {
        Field.Vp => "P-wave velocity",
        Field.Vs => "S-wave velocity",
        Field.Start => "starting model",
        Field.Coverage => "derivative weight sum",
        Field.WeightedCoverage => "derivative weight sum, weighted by the median error over each pick's",
        Field.Hits => "number of rays",
        Field.Resolution => "diagonal of the resolution matrix",
        Field.Deviation => "standard deviation",
        Field.ResolvedSize => "smallest size resolved",
        Field.Pattern => "pattern of a resolution test",
        Field.Recovered => "pattern recovered by a resolution test",
        Field.VpVs => "ratio of P to S velocity",
        _ when Field.Bounded(field) is { } bounded =>
            $"{(Field.IsLow(field) ? "lower" : "upper")} end of the 90% range of {Describe(bounded)}",
        _ => field,
    };

    public static float[] InUnit(float[] values, Unit? unit) =>
        unit is null ? values : Array.ConvertAll(values, value => (float)unit.FromSi(value));

    /// <summary>The unit of velocities that state none: no rock is faster than 20 km/s, nor ground slower than 20 m/s.</summary>
    public static Unit GuessUnit(IEnumerable<double> velocities) =>
        velocities.Any(velocity => velocity > Slowest) ? Unit.MetrePerSecond : Unit.KilometrePerSecond;

    /// <summary>The unit of length that goes with a unit of velocity.</summary>
    public static Unit LengthOf(Unit velocity) => Unit.Find(velocity.Symbol.Split('/')[0]) ?? Unit.Metre;

    /// <summary>
    /// What is wrong with a pair of velocities in m/s, of which either may be NaN or Vs be 0; null if nothing is.
    /// </summary>
    public static (string Cause, string Remedy)? Fault(double vp, double vs = double.NaN)
    {
        if (vp is < Slowest or > Fastest || vs is (< SlowestShear and not 0) or > Fastest)
        {
            string value = NumberText.Format(vp is < Slowest or > Fastest ? vp : vs, 6);
            return ($"No ground has a velocity of {value} m/s.", "Check the value, and whether its unit is m/s or km/s.");
        }
        return vs >= vp ? ("Vs is not below Vp.", "Check whether the two are swapped, or in different units.") : null;
    }
}
