using System.Numerics;
using System.Runtime.CompilerServices;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// Removes multiples from a midpoint gather after moveout, where they still curve down (Hampson, 1986). At each frequency the
/// gather is d(x) = Σ m(q) exp(−iωq x²/X²), with X the far offset, and the part with q beyond a cut is subtracted. The model is
/// m = W Lᴴ (L W Lᴴ + μ)⁻¹ d, where W is the power of the lower frequencies' models, which sharpens it and keeps it from aliasing
/// (Herrmann, Mojesky, Magesan and Hugonnet, 2000).
/// </summary>
/// <param name="Cut">Events that are later by more than this at the far offset are multiples, s.</param>
/// <param name="Greatest">The most moveout that is modelled there, s.</param>
/// <param name="Far">That offset, m.</param>
/// <param name="Highest">The highest frequency that is modelled, Hz.</param>
internal sealed record ParabolicRadon(double Cut, double Greatest, double Far, double Highest)
{
    private const int FewestTraces = 4, MostCurves = 256, Iterations = 12;

    /// <summary>μ over the sum of the weights.</summary>
    private const float Damping = 0.01f;

    /// <summary>
    /// The same for a gather that still has its moveout. Only the multiples go through its removal and back, so that the rest of
    /// the gather suffers neither the stretch nor its mute.
    /// </summary>
    public IEnumerable<Trace> Apply(IReadOnlyList<Trace> gather, double start, NormalMoveout moveout)
    {
        var flat = moveout.Apply(Sampling.Shared(gather));
        var multiples = (moveout with { Inverse = true }).Apply(flat.Zip(Apply(flat, start), Less));
        return Sampling.Shared(gather).Zip(multiples, Less);

        static Trace Less(Trace whole, Trace part) =>
            whole with { Samples = [.. whole.Samples.Zip(part.Samples, (sample, other) => sample == 0 ? 0 : sample - other)] };
    }

    /// <summary>The gather without its multiples from a time on. Mutes stay as they were.</summary>
    public IReadOnlyList<Trace> Apply(IReadOnlyList<Trace> gather, double start, int bits = 0)
    {
        var traces = Sampling.Shared(gather).ToArray();
        int[] live = [.. Enumerable.Range(0, traces.Length).Where(k => traces[k].IsLive)];
        double[] squares = Array.ConvertAll(live, k => Math.Pow((traces[k].Offset ?? 0) / Far, 2));

        // Over a narrow range of offsets a multiple looks like a primary, and some of each would be taken.
        if (squares.Distinct().Count() < FewestTraces || (squares.Max() - squares.Min()) * Greatest < Cut)
            return gather;

        var times = Sampling.Of(traces[0]);
        var fft = new RealFft(times.Length + (int)Math.Min(times.Length, Greatest / times.Interval));
        float peak = live.Max(k => traces[k].Peak());
        Complex[][] spectra = Array.ConvertAll(live, k =>
            fft.Forward(traces[k].MuteTop(start - 2 * Cut, Cut).Scaled(1 / peak).Samples).ToArray());
        double spacing = fft.Spacing(times.Interval);
        Action<Complex[][], double[], double> model = (bits == 0 ? Simd.WidestBits : bits) switch
        {
            512 => Multiples<Lanes512<float>>,
            256 => Multiples<Lanes256<float>>,
            _ => Multiples<Lanes128<float>>,
        };
        model(spectra, squares, spacing);
        foreach (var (k, spectrum) in live.Zip(spectra))
        {
            var multiples = traces[k].Edited(samples => fft.Inverse(spectrum, samples)).MuteTop(start - Cut, Cut).Samples;
            traces[k] = traces[k] with
            {
                Samples = [.. traces[k].Samples.Zip(multiples, (sample, multiple) => sample == 0 ? 0 : sample - peak * multiple)],
            };
        }

        return traces;
    }

    /// <summary>Replaces the spectra by those of the multiples. Curvatures lie in the lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiples<TV>(Complex[][] spectra, double[] squares, double spacing)
        where TV : unmanaged, ILanes<TV, float>
    {
        double least = -2 * Cut;
        int curves = (int)Math.Clamp(Math.Ceiling((Greatest - least) * Highest * 1.5 / 16), 2, MostCurves / 16) * 16;
        int registers = curves / TV.Count, count = squares.Length;
        double Moveout(int curve) => double.Lerp(least, Greatest, curve / (curves - 1.0));
        TV[] Row(Func<int, double> value)
        {
            float[] values = [.. Enumerable.Range(0, curves).Select(curve => (float)value(curve))];
            return [.. Enumerable.Range(0, registers).Select(k => TV.Load(in values[k * TV.Count]))];
        }

        // The operator of each frequency is that of the last, turned by that of the first.
        TV[] turnRe = [.. squares.SelectMany(square => Row(q => double.CosPi(2 * spacing * Moveout(q) * square)))];
        TV[] turnIm = [.. squares.SelectMany(square => Row(q => -double.SinPi(2 * spacing * Moveout(q) * square)))];
        var plane = new Operator<TV>([.. turnRe], [.. turnIm], registers);
        TV[] even = Row(_ => 1.0 / curves), weights = [.. even], power = new TV[registers], rejected = new TV[registers];
        TV[] beyond = Row(q => Math.Clamp(2 * (Moveout(q) / Cut - 0.75), 0, 1));
        Complex[] solution = new Complex[count], residual = new Complex[count], direction = new Complex[count],
            image = new Complex[count];
        for (int f = 0; f < spectra[0].Length; f++)
        {
            Array.Clear(image);
            if (f > 0 && f * spacing <= Highest)
            {
                for (int k = 0; k < count; k++)
                    (solution[k], residual[k], direction[k]) = (0, spectra[k][f], spectra[k][f]);
                Solve(plane, weights, solution, residual, direction, image);
                for (int j = 0; j < registers; j++)
                    rejected[j] = weights[j] * beyond[j];
                plane.Apply(solution, weights, image);
                float total = plane.AddPower(power);
                plane.Apply(solution, rejected, image);
                for (int j = 0; j < registers && total > 0; j++)
                    weights[j] = TV.MultiplyAdd(power[j], TV.Broadcast(0.95f / total), even[j] * TV.Broadcast(0.05f));
                plane.Turn(turnRe, turnIm);
            }

            for (int k = 0; k < count; k++)
                spectra[k][f] = image[k];
        }
    }

    /// <summary>Conjugate gradients on (L W Lᴴ + μ) y = d.</summary>
    private static void Solve<TV>(
        Operator<TV> plane, TV[] weights, Complex[] solution, Complex[] residual, Complex[] direction, Complex[] image)
        where TV : unmanaged, ILanes<TV, float>
    {
        static double Dot(Complex[] a, Complex[] b)
        {
            double sum = 0;
            for (int k = 0; k < a.Length; k++)
                sum += a[k].Real * b[k].Real + a[k].Imaginary * b[k].Imaginary;
            return sum;
        }

        double norm = Dot(residual, residual), enough = Math.Max(1e-4 * norm, 1e-20);
        for (int iteration = 0; iteration < Iterations && norm > enough; iteration++)
        {
            plane.Apply(direction, weights, image);
            double step = norm / (Dot(direction, image) + Damping * Dot(direction, direction)), previous = norm;
            for (int k = 0; k < image.Length; k++)
                (solution[k], residual[k]) = (solution[k] + step * direction[k],
                    residual[k] - step * (image[k] + Damping * direction[k]));
            norm = Dot(residual, residual);
            for (int k = 0; k < image.Length; k++)
                direction[k] = residual[k] + norm / previous * direction[k];
        }
    }

    /// <summary>L at one frequency, a row of registers for each trace.</summary>
    private sealed class Operator<TV>(TV[] re, TV[] im, int registers)
        where TV : unmanaged, ILanes<TV, float>
    {
        private readonly TV[] modelRe = new TV[registers], modelIm = new TV[registers];

        /// <summary>Computes L W Lᴴ y, and keeps the model W Lᴴ y.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Apply(Complex[] y, TV[] weights, Complex[] result)
        {
            for (int j = 0; j < registers; j++)
            {
                TV real = default, imaginary = default;
                for (int k = 0, at = j; k < y.Length; k++, at += registers)
                {
                    TV a = TV.Broadcast((float)y[k].Real), b = TV.Broadcast((float)y[k].Imaginary);
                    real += TV.MultiplyAdd(re[at], a, im[at] * b);
                    imaginary += re[at] * b - im[at] * a;
                }

                (modelRe[j], modelIm[j]) = (real * weights[j], imaginary * weights[j]);
            }

            for (int k = 0, at = 0; k < y.Length; k++)
            {
                TV real = default, imaginary = default;
                for (int j = 0; j < registers; j++, at++)
                {
                    real += re[at] * modelRe[j] - im[at] * modelIm[j];
                    imaginary += TV.MultiplyAdd(re[at], modelIm[j], im[at] * modelRe[j]);
                }

                result[k] = new(TV.Sum(real), TV.Sum(imaginary));
            }
        }

        /// <summary>Adds the power of the last model to a running one, and returns the total of that.</summary>
        public float AddPower(TV[] power)
        {
            TV total = default;
            for (int j = 0; j < registers; j++)
                total += power[j] += modelRe[j] * modelRe[j] + modelIm[j] * modelIm[j];
            return TV.Sum(total);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Turn(TV[] byRe, TV[] byIm)
        {
            for (int at = 0; at < re.Length; at++)
                (re[at], im[at]) = (re[at] * byRe[at] - im[at] * byIm[at], re[at] * byIm[at] + im[at] * byRe[at]);
        }
    }
}
