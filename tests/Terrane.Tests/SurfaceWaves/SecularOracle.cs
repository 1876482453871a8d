using Terrane.SurfaceWaves;

namespace Terrane.Tests.SurfaceWaves;

/// <summary>
/// The secular function of flat layers over an isotropic half-space, the plain way: the displacement-traction vectors
/// themselves are stepped up by Taylor series and kept orthonormal. It shares no formula with the solver, and counts nothing.
/// </summary>
internal static class SecularOracle
{
    public static int Sign(ElasticLayer[] model, WaveType wave, double period, double c) =>
        Math.Sign(wave == WaveType.Love ? Love(model, Math.Tau / (period * c), c) : Rayleigh(model, Math.Tau / (period * c), c));

    private static double Love(ElasticLayer[] model, double k, double c)
    {
        var (_, _, _, l, n, rho) = Moduli(model[^1], c);
        double[][] y = [[1, Math.Sqrt(l * (n - rho))]];
        for (int i = model.Length - 2; i >= 0 && model[i].Vs > 0; i--)
        {
            (_, _, _, l, n, rho) = Moduli(model[i], c);
            Climb(y, new[,] { { 0, 1 / l }, { n - rho, 0 } }, k * model[i].Thickness, c / model[i].Vs);
        }

        return y[0][1];
    }

    private static double Rayleigh(ElasticLayer[] model, double k, double c)
    {
        var (a, cc, f, l, _, rho) = Moduli(model[^1], c);
        double p = Math.Sqrt(1 - rho / a), s = Math.Sqrt(1 - rho / l);
        double[][] y = [[p, 1, 2 * l - rho, 2 * l * p], [1, s, 2 * l * s, 2 * l - rho]];
        for (int i = model.Length - 2; i >= 0; i--)
        {
            (a, cc, f, l, _, rho) = Moduli(model[i], c);
            if (l == 0)
            {
                y = y.Length == 1 ? y : [[y[0][0] * y[1][3] - y[1][0] * y[0][3], y[0][2] * y[1][3] - y[1][2] * y[0][3]]];
                Climb(y, new[,] { { 0, 1 / cc - 1 / rho }, { -rho, 0 } }, k * model[i].Thickness, c / model[i].Vp);
                continue;
            }

            y = y.Length == 2 ? y : [[y[0][0], 0, y[0][1], 0], [0, 1, 0, 0]];
            double[,] system = { { 0, f / cc, 1 / cc, 0 }, { -1, 0, 0, 1 / l }, { -rho, 0, 0, 1 },
                { 0, a - f * f / cc - rho, -f / cc, 0 } };
            Climb(y, system, k * model[i].Thickness, c / model[i].Vs);
        }

        return y.Length == 1 ? y[0][1] : y[0][2] * y[1][3] - y[0][3] * y[1][2];
    }

    private static (double A, double C, double F, double L, double N, double Rho) Moduli(ElasticLayer layer, double c)
    {
        double rho = layer.Density / 1000, unit = rho / (c * c), a = unit * layer.Vph * layer.Vph, l = unit * layer.Vs * layer.Vs;
        return (a, unit * layer.Vp * layer.Vp, layer.Eta * (a - 2 * l), l, unit * layer.Vsh * layer.Vsh, rho);
    }

    private static void Climb(double[][] solutions, double[,] system, double height, double wavenumber)
    {
        int size = system.GetLength(0), steps = (int)Math.Ceiling(height * Math.Max(1, wavenumber)) + 1;
        var propagator = Exponential(system, height / steps);
        Span<double> next = stackalloc double[size];
        for (int step = 0; step < steps; step++)
        {
            foreach (double[] y in solutions)
            {
                next.Clear();
                for (int i = 0; i < size * size; i++)
                    next[i / size] += propagator[i / size, i % size] * y[i % size];
                double overlap = y == solutions[0] ? 0 : Dot(next, solutions[0]);
                for (int i = 0; i < size; i++)
                    next[i] -= overlap * solutions[0][i];
                double length = Math.Sqrt(Dot(next, next));
                for (int i = 0; i < size; i++)
                    y[i] = next[i] / length;
            }
        }
    }

    private static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b) =>
        System.Numerics.Tensors.TensorPrimitives.Dot(a, b);

    private static double[,] Exponential(double[,] system, double h)
    {
        int size = system.GetLength(0);
        var sum = new double[size, size];
        Span<double> term = stackalloc double[size], next = stackalloc double[size];
        for (int column = 0; column < size; column++)
        {
            term.Clear();
            sum[column, column] = term[column] = 1;
            for (int order = 1; order <= 16; order++)
            {
                next.Clear();
                for (int i = 0; i < size; i++)
                {
                    for (int j = 0; j < size; j++)
                        next[i] += system[i, j] * term[j];
                }

                for (int i = 0; i < size; i++)
                    sum[i, column] += term[i] = next[i] * h / order;
            }
        }

        return sum;
    }
}
