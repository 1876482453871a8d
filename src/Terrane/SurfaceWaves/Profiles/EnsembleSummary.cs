using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Terrane.Numerics;

namespace Terrane.SurfaceWaves;

/// <summary>Reduces the models of one node to their corridors and means.</summary>
internal static class EnsembleSummary
{
    private const double Credibility = 0.95;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Dictionary<ShearField, float[]> Of(
        List<double[]> ensemble, CurveResiduals forward, ProfilePlan plan, bool isAnisotropic)
    {
        int depths = plan.Depths.Length;
        double tail = plan.Settings.Ensemble == EnsembleKind.Corridor ? 0 : (1 - Credibility) / 2;
        Spread vs = new(depths, tail), sv = new(depths, tail), sh = new(depths, tail), anisotropy = new(depths, tail);
        Spread crust = new(2, tail);
        double[] parameters = new double[forward.Box.Centre.Length];
        foreach (double[] model in ensemble)
        {
            forward.Box.Expand(model, parameters);
            forward.Space.Sample(parameters, plan.Depths, sv.Next, sh.Next);
            for (int k = 0; k < depths; k++)
            {
                vs.Next[k] = ProfileSpace.Isotropic(sv.Next[k], sh.Next[k]);
                anisotropy.Next[k] = isAnisotropic ? sh.Next[k] / sv.Next[k] - 1 : double.NaN;
            }

            (crust.Next[1], crust.Next[0]) = forward.Space.Moho(parameters);
            foreach (var spread in (ReadOnlySpan<Spread>)[vs, sv, sh, anisotropy, crust])
                spread.Add();
        }

        Dictionary<ShearField, float[]> fields = new() { [ShearField.VsMean] = vs.Means() };
        (fields[ShearField.Vs], fields[ShearField.VsHalfWidth]) = vs.Corridor();
        if (plan.Form != Parameterisation.Crust)
            return fields;

        (fields[ShearField.Vsv], fields[ShearField.VsvHalfWidth]) = sv.Corridor();
        (fields[ShearField.Vsh], fields[ShearField.VshHalfWidth]) = sh.Corridor();
        (fields[ShearField.Anisotropy], fields[ShearField.AnisotropyHalfWidth]) = anisotropy.Corridor();

        // The range of the Moho often ends at a bound, so its middle says more of the bounds than of the data. The mean does not.
        var (means, (middle, halfWidth)) = (crust.Means(), crust.Corridor());
        (fields[ShearField.CrustalThickness], fields[ShearField.MohoDepth]) = ([means[0]], [means[1]]);
        fields[ShearField.CrustalThicknessLow] = [middle[0] - halfWidth[0]];
        fields[ShearField.CrustalThicknessHigh] = [middle[0] + halfWidth[0]];
        return fields;
    }

    /// <summary>The range of some quantities across an ensemble, less a fraction at each end. NaN is passed over.</summary>
    private sealed class Spread(int count, double tail)
    {
        private readonly double[] low = Filled(count, double.PositiveInfinity), high = Filled(count, double.NegativeInfinity);
        private readonly double[] sums = Filled(count, 0), counts = Filled(count, 0);
        private readonly List<double[]> kept = [];

        /// <summary>The values of the next model, padded to whole registers.</summary>
        public double[] Next { get; } = Filled(count, double.NaN);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add()
        {
            Span<Vector<double>> next = Lanes(Next), least = Lanes(low), most = Lanes(high), sum = Lanes(sums), n = Lanes(counts);
            for (int k = 0; k < next.Length; k++)
            {
                var isKnown = ~Vector.IsNaN(next[k]);
                least[k] = Vector.ConditionalSelect(Vector.LessThan(next[k], least[k]), next[k], least[k]);
                most[k] = Vector.ConditionalSelect(Vector.GreaterThan(next[k], most[k]), next[k], most[k]);
                sum[k] += next[k] & isKnown;
                n[k] += Vector<double>.One & isKnown;
            }

            if (tail > 0)
                kept.Add([.. Next]);
        }

        public float[] Means() => [.. sums.Zip(counts, (sum, n) => (float)(sum / n)).Take(count)];

        public (float[] Middle, float[] HalfWidth) Corridor()
        {
            var ends = Enumerable.Range(0, count).Select(Ends).ToList();
            return ([.. ends.Select(end => (float)((end.Low + end.High) / 2))],
                [.. ends.Select(end => (float)((end.High - end.Low) / 2))]);
        }

        private static double[] Filled(int count, double value) =>
            [.. Enumerable.Repeat(value, (count + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count)];

        private static Span<Vector<double>> Lanes(Span<double> values) => MemoryMarshal.Cast<double, Vector<double>>(values);

        private (double Low, double High) Ends(int k)
        {
            if (counts[k] == 0 || tail == 0)
                return counts[k] == 0 ? (double.NaN, double.NaN) : (low[k], high[k]);

            double[] values = [.. kept.Select(model => model[k]).Where(double.IsFinite)];
            return (Statistics.Quantile(values, tail), Statistics.Quantile(values, 1 - tail));
        }
    }
}
