using MathNet.Numerics.LinearAlgebra;
using Terrane.Earth;

namespace Terrane.Inversion;

/// <summary>Functions on one axis that are like waves, longest first, and orthonormal in the mean over it.</summary>
internal sealed class AxisModes
{
    private readonly Func<int, int, double> value;

    private AxisModes(double[] shares, double[] wavenumbers, Func<int, int, double> value) =>
        (Shares, Wavenumbers, this.value) = (shares, wavenumbers, value);

    public int Count => Shares.Length;

    /// <summary>Each node's share of the axis.</summary>
    public double[] Shares { get; }

    /// <summary>k, in radians for each unit of the axis.</summary>
    public double[] Wavenumbers { get; }

    public double this[int node, int mode] => value(node, mode);

    /// <summary>
    /// Cosines, of which the first is a constant. They are level at both ends, and take the nodes as evenly spaced.
    /// </summary>
    public static AxisModes Cosines(Axis axis)
    {
        int n = axis.Count;
        double[] cosines = [.. Enumerable.Range(0, 2 * n - 2).Select(i => double.CosPi(i / (n - 1.0)))];
        return new(
            SharesOf(Axis.Even(0, n - 1, n)),
            [.. Enumerable.Range(0, n).Select(k => k == 0 ? 0 : Math.PI * k / axis.Span)],
            (node, mode) => mode == 0 ? 1 : (mode == n - 1 ? 1 : Math.Sqrt(2)) * cosines[node * mode % cosines.Length]);
    }

    /// <summary>
    /// Modes that may slope at the ends, as velocity does at the ground: the eigenvectors of the covariance (1 + r/ℓ) exp(−r/ℓ).
    /// Each has the wavenumber at which that covariance's spectrum, 4ℓ / (1 + k²ℓ²)², equals its eigenvalue.
    /// </summary>
    public static AxisModes Sloping(Axis axis)
    {
        const double Reach = 0.1;
        int n = axis.Count;
        if (n == 1)
            return Cosines(axis);

        double[] shares = SharesOf(axis);
        double Covariance(int a, int b) =>
            Math.Abs(axis[a] - axis[b]) / (Reach * axis.Span) is var r ? (1 + r) * Math.Exp(-r) : 0;
        var eigen = Matrix<double>.Build.Dense(n, n, (a, b) => Covariance(a, b) * Math.Sqrt(shares[a] * shares[b]))
            .Evd(Symmetricity.Symmetric);
        double[,] vectors = eigen.EigenVectors.ToArray();
        double Wavenumber(int mode) => Math.Max(
            Math.Sqrt(Math.Max(Math.Sqrt(4 * Reach / Math.Max(eigen.EigenValues[n - 1 - mode].Real, 1e-15)) - 1, 0)) / Reach,
            (mode + 1) * Math.PI / 2) / axis.Span;

        // A sign that rounding cannot change, so that the same seed draws the same fields at any scale.
        double[] signs = [.. Enumerable.Range(0, n).Select(column =>
            Enumerable.Range(0, n).Select(node => vectors[node, column]).First(entry => Math.Abs(entry) > 0.1 / Math.Sqrt(n)) < 0
                ? -1.0 : 1)];
        return new(
            shares,
            [.. Enumerable.Range(0, n).Select(Wavenumber)],
            (node, mode) => signs[n - 1 - mode] * vectors[node, n - 1 - mode] / Math.Sqrt(shares[node]));
    }

    private static double[] SharesOf(Axis axis) =>
        [.. Enumerable.Range(0, axis.Count).Select(i => axis.Count == 1 ? 1 : axis.Width(i) / axis.Span)];
}
