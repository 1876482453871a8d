using System.Globalization;

namespace Terrane.Tests.Tomography;

/// <summary>Pick tables with exact times through ground whose velocity grows linearly with depth.</summary>
internal static class GradientSurveys
{
    public const double Top = 500, Gradient = 60;

    public const string Model = "depth_m,vp_m_s\n0,500\n100,6500\n";

    /// <summary>Between two points of the surface, t = (2 / g) asinh(g x / 2 v₀).</summary>
    public static double Time(double offset) => 2 / Gradient * Math.Asinh(Gradient * offset / (2 * Top));

    /// <summary>Seven shots into 24 geophones 2 m apart.</summary>
    public static string Line(string vertical = "depth_m", double level = 0) => Table(
        $"source_x_m,source_{vertical},receiver_x_m,receiver_{vertical},time_s",
        from source in Steps(-1, 8, 7)
        from receiver in Steps(0, 2, 24)
        select new object[] { source, level, receiver, level, Time(Math.Abs(receiver - source)) });

    /// <summary>Nine shots into a square of 25 geophones.</summary>
    public static string Square() => Table(
        "source_x_m,source_y_m,source_depth_m,receiver_x_m,receiver_y_m,receiver_depth_m,time_s",
        from sourceX in Steps(3, 17, 3)
        from sourceY in Steps(3, 17, 3)
        from x in Steps(0, 10, 5)
        from y in Steps(0, 10, 5)
        select new object[] { sourceX, sourceY, 0, x, y, 0, Time(double.Hypot(x - sourceX, y - sourceY)) });

    public static IEnumerable<double> Steps(double first, double step, int count) =>
        Enumerable.Range(0, count).Select(i => first + i * step);

    public static string Table(string header, IEnumerable<object[]> rows) => header + "\n" + string.Concat(
        rows.Select(row => string.Join(',', row.Select(cell => Convert.ToString(cell, CultureInfo.InvariantCulture))) + "\n"));
}
