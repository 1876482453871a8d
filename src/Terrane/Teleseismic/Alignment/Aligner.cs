using System.Numerics.Tensors;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Teleseismic;

/// <summary>
/// The iteration of adaptive stacking: form the linear stack, shift each trace to its least misfit against it, and repeat until
/// nothing moves. A trace is compared with the stack of the others, so that in a small array it cannot hold itself in place.
/// </summary>
internal sealed class Aligner
{
    private const int MostSweeps = 30;
    private const int Pilots = 4, TrialSweeps = 2;

    /// <summary>In samples.</summary>
    private const double Settled = 0.01;

    /// <summary>Twice the bandwidth times the duration of a teleseism's pulse.</summary>
    private const double IndependentSamples = 6;

    /// <summary>Residuals are expected to spread by at least this part of the greatest shift: 0.3 s for P.</summary>
    private const double LeastSpread = 0.1;

    /// <summary>
    /// The logarithm of the odds against a change of polarity, which settles a tie between a trace and its reverse.
    /// </summary>
    private const double ReversalCost = 1;

    /// <summary>Odds that no waveform outweighs.</summary>
    private const double ForbiddenCost = 1e3;

    private readonly Trace[] traces;
    private readonly int[] presumed;
    private readonly double maxShift, norm;
    private readonly int length;
    private double spread;

    /// <param name="traces">Lined up by the model, with one sample interval.</param>
    /// <param name="presumed">The polarity that each is expected to have.</param>
    /// <param name="start">Of the window, in seconds.</param>
    /// <param name="scales">The window's length and the range of the search.</param>
    /// <param name="norm">The exponent of the misfit.</param>
    public Aligner(Trace[] traces, int[] presumed, double start, WaveScales scales, double norm)
    {
        (this.traces, this.presumed, Start, maxShift, this.norm) = (traces, presumed, start, scales.MaxShift, norm);
        length = (int)Math.Round(scales.WindowLength / Interval) + 1;
        Shifts = new double[traces.Length];
        Polarities = [.. presumed];
        InStack = [.. traces.Select(_ => true)];
        HoldsPolarity = new bool[traces.Length];
        Matches = new List<Match>[traces.Length];
    }

    public double Start { get; set; }

    public double Interval => traces[0].Interval;

    /// <summary>In seconds, positive for a late trace. They average zero over the traces in the stack.</summary>
    public double[] Shifts { get; }

    public int[] Polarities { get; }

    public bool[] InStack { get; }

    /// <summary>Whether each trace must keep the polarity that was presumed.</summary>
    public bool[] HoldsPolarity { get; }

    /// <summary>Each trace's misfit minima in the last sweep, the best first, with lags counted from where it lay.</summary>
    public List<Match>[] Matches { get; }

    public int Sweeps { get; private set; }

    /// <summary>
    /// Tries several starts and keeps the most probable: the model's own times, and every trace laid on one pilot trace. Where
    /// residuals reach half a period, or many stations are reversed, the stack on the model's times cancels and leads nowhere.
    /// </summary>
    public void Seed()
    {
        int pilots = Math.Min(Pilots, traces.Length);
        var best = Enumerable.Range(0, pilots).Select(pilot => (int?)(pilot * traces.Length / pilots)).Prepend(null)
            .Select(Try).MinBy(trial => trial.Cost);
        best.Shifts.CopyTo(Shifts, 0);
        best.Polarities.CopyTo(Polarities, 0);
        Centre();
    }

    /// <summary>Sweeps until nothing moves, and tells whether that came about.</summary>
    public bool Settle(CancellationToken cancellation)
    {
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] before = [.. Shifts];
            Sweep();
            Centre();
            Sweeps++;
            if (Members.All(index => Math.Abs(Shifts[index] - before[index]) < Settled * Interval))
                return true;
        }

        return false;
    }

    /// <summary>The logarithm of the odds, from the waveform alone, that a trace has the polarity that it was given.</summary>
    public double PolarityEvidence(int index)
    {
        var best = Matches[index][0];
        var opposite = Matches[index].Where(match => match.Polarity != best.Polarity);
        return Cost(opposite.Min(match => match.Misfit), 0) - Cost(best.Misfit, 0);
    }

    /// <summary>The traces in the stack, shifted and turned upright.</summary>
    public IEnumerable<Trace> Aligned() => Members.Select(Aligned);

    public Trace Aligned(int index) =>
        traces[index].Scaled(Polarities[index]) with { Delay = traces[index].Delay - Shifts[index] };

    private (double Cost, double[] Shifts, int[] Polarities) Try(int? pilot)
    {
        Array.Clear(Shifts);
        presumed.CopyTo(Polarities, 0);
        spread = LeastSpread * maxShift;
        if (pilot is { } chosen)
        {
            float[] waveform = Window(chosen);
            for (int index = 0; index < traces.Length; index++)
                Move(index, Search(waveform, index, reversalCost: 0));
        }

        for (int sweep = 0; sweep < TrialSweeps; sweep++)
        {
            Centre();
            Sweep();
        }

        return (Matches.Sum(matches => matches[0].Cost), [.. Shifts], [.. Polarities]);
    }

    private IEnumerable<int> Members => Enumerable.Range(0, traces.Length).Where(index => InStack[index]);

    /// <summary>The stack takes up each move at once: if all moved together, two traces would swap places for ever.</summary>
    private void Sweep()
    {
        float[][] windows = [.. traces.Select((_, index) => Window(index))];
        float[] stack = new float[length], others = new float[length];
        foreach (int index in Members)
            TensorPrimitives.Add(stack, windows[index], stack);
        for (int index = 0; index < traces.Length; index++)
        {
            if (InStack[index])
                TensorPrimitives.Subtract(stack, windows[index], stack);
            TensorPrimitives.Multiply(stack, LpMisfit.UnitScale(stack), others);
            Move(index, Search(others, index, ReversalCost));
            if (InStack[index])
                TensorPrimitives.Add(stack, Window(index), stack);
        }
    }

    private void Move(int index, List<Match> matches) =>
        (Matches[index], Shifts[index], Polarities[index]) = (
            matches, Shifts[index] + matches[0].Lag * Interval, matches[0].Polarity);

    /// <summary>
    /// Lags are whole samples from where the trace lies, so once it has settled the best one needs no interpolation.
    /// </summary>
    private List<Match> Search(float[] stack, int index, double reversalCost)
    {
        reversalCost = HoldsPolarity[index] ? ForbiddenCost : reversalCost;
        int first = (int)Math.Floor((-maxShift - Shifts[index]) / Interval);
        int last = (int)Math.Ceiling((maxShift - Shifts[index]) / Interval);
        var stretch = traces[index].Resample(Interval, Start + Shifts[index] + first * Interval, length + last - first);
        return
        [
            .. LpMisfit.Minima(stack, stretch.Samples, first, norm)
                .Select(match => match with
                {
                    Cost = Cost(match.Misfit, Shifts[index] + match.Lag * Interval) + (
                        match.Polarity != presumed[index] ? reversalCost : 0),
                })
                .OrderBy(match => match.Cost),
        ];
    }

    /// <summary>
    /// A ringing wave fits almost as well one cycle along, or half a cycle along and upside down. So the choice between minima,
    /// though not the place of any, is by (n/2) ln(misfit) + 2 ln(1 + shift² / 3σ²): Gaussian noise of unknown level, and shifts
    /// that follow Student's t with three degrees of freedom, whose long tails let a clear waveform lie far out.
    /// </summary>
    private double Cost(double misfit, double shift) =>
        IndependentSamples / 2 * Math.Log(misfit + 1e-6) + 2 * Math.Log(1 + shift * shift / (3 * spread * spread));

    private float[] Window(int index)
    {
        float[] samples = [.. traces[index].Resample(Interval, Start + Shifts[index], length).Samples];
        TensorPrimitives.Multiply(samples, Polarities[index] * LpMisfit.UnitScale(samples), samples);
        return samples;
    }

    /// <summary>
    /// Neither a shift nor a sign that all share means anything: the mean is zero, and the majority is upright.
    /// </summary>
    private void Centre()
    {
        spread = Math.Max(LeastSpread * maxShift, Statistics.RobustDeviation(Shifts));
        double mean = Members.Average(index => Shifts[index]);
        int majority = Members.Sum(index => Polarities[index]) < 0 ? -1 : 1;
        for (int index = 0; index < traces.Length; index++)
        {
            Shifts[index] -= mean;
            Polarities[index] *= majority;
        }
    }
}
