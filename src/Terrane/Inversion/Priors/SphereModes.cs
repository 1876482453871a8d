using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Inversion;

/// <summary>
/// The standing waves of a band of latitudes that goes right round the globe; on the whole globe, spherical harmonics. Each is a
/// sine or cosine of m × longitude, times a solution of −(cos φ u′)′ / cos φ + m²u / cos²φ = k²u by finite volumes. Nodes and
/// modes are both numbered with latitude changing fastest.
/// </summary>
internal sealed class SphereModes
{
    private readonly AxisTransform round, roundBack;
    private readonly (AxisTransform Forward, AxisTransform Backward)[] orders;
    private readonly double[] shares;

    /// <param name="latitudes">Evenly spaced, in degrees.</param>
    /// <param name="meridians">How many there are, evenly spaced round the globe.</param>
    /// <param name="run">The workers.</param>
    public SphereModes(Axis latitudes, int meridians, RunContext run)
    {
        (Meridians, int n, double step) = (meridians, latitudes.Count, double.DegreesToRadians(latitudes.MeanSpacing));
        double Edge(int row) => double.DegreesToRadians((latitudes[Math.Max(row - 1, 0)] + latitudes[Math.Min(row, n - 1)]) / 2);
        double[] areas = [.. Enumerable.Range(0, n).Select(row => Math.Sin(Edge(row + 1)) - Math.Sin(Edge(row)))];
        shares = Array.ConvertAll(areas, area => area / areas.Sum());

        double Wave(int meridian, int mode) => mode == 0 ? 1
            : mode % 2 == 0 ? Math.Sqrt(2) * double.SinPi(2.0 * Order(mode) * meridian / meridians)
            : (mode + 1 == meridians ? 1 : Math.Sqrt(2)) * double.CosPi(2.0 * Order(mode) * meridian / meridians);
        (round, roundBack) = (new(meridians, meridians, Wave), new(meridians, meridians, (mode, node) => Wave(node, mode)));

        var solved = run.Map(meridians / 2 + 1, order =>
        {
            double Link(int edge) => edge == 0 || edge == n ? 0 : Math.Cos(Edge(edge)) / step;
            double Stiffness(int a, int b) => Math.Abs(a - b) == 1 ? -Link(Math.Max(a, b))
                : a == b ? Link(a) + Link(a + 1) + Math.Pow(order * (Edge(a + 1) - Edge(a)), 2) / areas[a] : 0;
            var eigen = Matrix<double>.Build.Dense(n, n, (a, b) => Stiffness(a, b) / Math.Sqrt(areas[a] * areas[b]))
                .Evd(Symmetricity.Symmetric);
            double[,] vectors = eigen.EigenVectors.ToArray();
            double Value(int row, int mode) => vectors[row, mode] / Math.Sqrt(shares[row]);
            double[] wavenumbers = [.. eigen.EigenValues.Select((square, k) =>
                order + k == 0 ? 0 : double.DegreesToRadians(Math.Sqrt(square.Real)))];
            return (wavenumbers,
                Transforms: (new AxisTransform(n, n, Value), new AxisTransform(n, n, (mode, row) => Value(row, mode))));
        });
        orders = [.. solved.Select(one => one.Transforms)];
        Wavenumbers = [.. Enumerable.Range(0, meridians).SelectMany(mode => solved[Order(mode)].wavenumbers)];
    }

    public int Meridians { get; }

    /// <summary>k of each mode, in radians for each degree of arc.</summary>
    public double[] Wavenumbers { get; }

    /// <summary>The work of finding the modes, in multiplications.</summary>
    public static double Cost(int parallels, int meridians) => Math.Pow(parallels, 3) * meridians;

    public IModeBasis Basis() => new All(this);

    private static int Order(int mode) => (mode + 1) / 2;

    private sealed class All(SphereModes sphere) : IModeBasis
    {
        private readonly LaneArray between = new(sphere.Wavenumbers.Length);
        private readonly int parallels = sphere.shares.Length;

        public int[] Modes { get; } = [.. Enumerable.Range(0, sphere.Wavenumbers.Length)];

        public void Synthesise(LaneArray amplitudes, LaneArray values, RunContext run)
        {
            AlongMeridians(amplitudes, between, isForward: true, run);
            sphere.round.Apply(between, values, 1, parallels, run);
        }

        public void Project(LaneArray values, LaneArray amplitudes, RunContext run)
        {
            sphere.roundBack.Apply(values, between, 1, parallels, run);
            AlongMeridians(between, amplitudes, isForward: false, run);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Dualise(LaneArray values)
        {
            for (int node = 0; node < values.Length; node++)
                values[node] *= (float)(sphere.shares[node % parallels] / sphere.Meridians);
        }

        /// <summary>The sine and the cosine of one order are neighbours, and share its functions of latitude.</summary>
        private void AlongMeridians(LaneArray source, LaneArray target, bool isForward, RunContext run) =>
            run.ForLength(source.Length).For(sphere.orders.Length, order =>
            {
                int first = Math.Max(2 * order - 1, 0), count = Math.Min(2 * order + 1, sphere.Meridians) - first;
                LaneArray Own(LaneArray all) => all.Slice(first * parallels, count * parallels);
                (isForward ? sphere.orders[order].Forward : sphere.orders[order].Backward)
                    .Apply(Own(source), Own(target), count, 1, run);
            });
    }
}
