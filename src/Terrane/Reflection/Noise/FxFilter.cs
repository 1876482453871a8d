using System.Numerics;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Reflection;

/// <summary>
/// f-x prediction (Canales, 1984). At one frequency a straight event is a complex sinusoid from trace to trace, which a short
/// filter predicts and noise is not. In overlapping patches, each value is replaced by the mean of its predictions from each
/// side.
/// </summary>
/// <param name="Window">The length of a patch, s.</param>
internal sealed record FxFilter(double Window)
{
    /// <summary>Raises the diagonal of the normal equations.</summary>
    private const double Prewhitening = 0.01;

    /// <summary>The traces in a patch.</summary>
    public int Width { get; init; } = 32;

    /// <summary>The length of the filter, which is the most dips that a patch can keep.</summary>
    public int Order { get; init; } = 4;

    public IReadOnlyList<Trace> Apply(IReadOnlyList<Trace> section, RunContext context)
    {
        var traces = Sampling.Shared(section);
        int width = Math.Min(Width, traces.Count);
        if (width < 2 * Order + 1)
            return section;

        ShortTimeSpectra Transform() => new(Window / traces[0].Interval);
        var cells = context.Map(traces.Count, Transform, (k, transform) =>
            transform.Forward(traces[k].IsLive ? traces[k].Samples : new float[traces[k].Length]));
        context.For(cells[0].Length, w =>
        {
            for (int f = 0; f < cells[0][w].Length; f++)
            {
                foreach (var (k, value) in Predicted([.. cells.Select(trace => trace[w][f])], width).Index())
                    cells[k][w][f] = value;
            }
        });
        return context.Map(traces.Count, Transform, (k, transform) =>
            traces[k] with { Samples = transform.Inverse(cells[k], traces[k].Samples) });
    }

    private IEnumerable<Complex> Predicted(Complex[] row, int width)
    {
        var (sums, weights) = (new Complex[row.Length], new double[row.Length]);
        for (int next = 0, start = -1; start < row.Length - width; next += width / 2)
        {
            start = Math.Min(next, row.Length - width);
            var patch = row.AsSpan(start, width);
            var filter = Design(patch);
            for (int i = 0; i < width; i++)
            {
                double weight = double.SinPi((i + 0.5) / width);
                for (int j = 0; j < Order; j++)
                {
                    sums[start + i] += weight * ((i >= Order ? filter[j] * patch[i - 1 - j] : 0)
                        + (i < width - Order ? Complex.Conjugate(filter[j]) * patch[i + 1 + j] : 0));
                }

                weights[start + i] += weight * ((i >= Order ? 1 : 0) + (i < width - Order ? 1 : 0));
            }
        }

        return sums.Zip(weights, (sum, weight) => sum / weight);
    }

    /// <summary>
    /// The one filter that best predicts forward and, conjugated, backward. The last column holds the right side.
    /// </summary>
    private Complex[] Design(ReadOnlySpan<Complex> patch)
    {
        var normal = new Complex[Order, Order + 1];
        for (int i = Order; i < patch.Length; i++)
        {
            for (int a = 0; a < Order; a++)
            {
                for (int b = -1; b < Order; b++)
                {
                    normal[a, b < 0 ? Order : b] += Complex.Conjugate(patch[i - 1 - a]) * patch[i - 1 - b]
                        + patch[i - Order + 1 + a] * Complex.Conjugate(patch[i - Order + 1 + b]);
                }
            }
        }

        var filter = new Complex[Order];
        double ridge = Prewhitening * Enumerable.Range(0, Order).Average(a => normal[a, a].Real);
        for (int a = 0; a < Order && ridge > 0; a++)
        {
            normal[a, a] += ridge;
            for (int below = a + 1; below < Order; below++)
            {
                for (int b = Order; b >= a; b--)
                    normal[below, b] -= normal[below, a] / normal[a, a] * normal[a, b];
            }
        }

        for (int a = Order - 1; a >= 0 && ridge > 0; a--)
        {
            for (int b = a + 1; b < Order; b++)
                normal[a, Order] -= normal[a, b] * filter[b];
            filter[a] = normal[a, Order] / normal[a, a];
        }

        return filter;
    }
}
