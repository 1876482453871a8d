using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>
/// What the steps of one flow share. While they are being built, it describes the stream that each will receive.
/// </summary>
/// <param name="Run">The command, for warnings, side products and the report.</param>
/// <param name="Opening">The first traces of the input, against which the steps judge their keys.</param>
internal sealed record FlowContext(Invocation Run, IReadOnlyList<Trace> Opening)
{
    private readonly Dictionary<Type, object> shared = [];

    /// <summary>A step that changes headers changes these too.</summary>
    public IReadOnlyList<Trace> Opening { get; set; } = Opening;

    public Trace First => Opening[0];

    /// <summary>Whether the stage is only to be tried on one gather for a figure, and so must write and report nothing.</summary>
    public bool IsTrial { get; init; }

    /// <summary>The sample interval, which a step that changes it sets; zero if it is not known.</summary>
    public double Interval { get; set; } = Opening[0].Interval;

    /// <summary>The time of the last sample, likewise. Seismograms come in pieces of any length, so theirs is infinite.</summary>
    public double End { get; set; } = Opening[0].Id is null ? Opening.Max(trace => trace.End) : double.PositiveInfinity;

    /// <summary>Whether an earlier step has changed the unit of length, so that <see cref="Opening"/> shows the old.</summary>
    public bool IsRescaled { get; set; }

    /// <summary>Reads keys that are times within the records.</summary>
    public RecordTimes Times => new(Run, Interval, End);

    /// <summary>Whether an earlier step has put the traces in order of midpoint.</summary>
    public bool IsSortedByCdp { get; set; }

    /// <summary>Where temporary files go: beside the output, where there is room for as much again.</summary>
    public string ScratchFolder => Path.GetDirectoryName(Run.OutputFile)!;

    /// <exception cref="InputException">There are no traces.</exception>
    public static FlowContext Of(Invocation run, IEnumerable<Trace> traces, string file)
    {
        const int MostSamples = 1 << 20;
        long samples = 0;
        List<Trace> opening = [.. traces.Where(trace => trace.Length > 0).Take(GeometryCheck.Traces)
            .TakeWhile(trace => (samples += trace.Length) - trace.Length < MostSamples)];
        return opening.Count > 0
            ? new(run, opening)
            : throw new InputException("There are no traces to process.", "Check the input with terrane info.", file);
    }

    /// <summary>
    /// The context for a step of so many interpolations. It saves its work only if that takes some ten seconds, since the first
    /// checkpoint costs a pass over the input to fingerprint it.
    /// </summary>
    public static RunContext ForWork(RunContext context, double interpolations) =>
        interpolations > 2e10 ? context : context.Local;

    /// <summary>The flow's one object of a type, through which a step hands what it finds to later ones.</summary>
    public T Shared<T>()
        where T : class, new()
    {
        lock (shared)
            return (T)(shared.GetValueOrDefault(typeof(T)) ?? (shared[typeof(T)] = new T()));
    }

    /// <summary>Reads a stream to its end, so that it can be gone through more than once.</summary>
    public TraceSpool Spool(IEnumerable<Trace> traces) =>
        traces is SpooledStream spooled ? spooled.Open() : new(traces, ScratchFolder);

    /// <summary>The sample interval, for a step that cannot do without it.</summary>
    public double RequireInterval() => (First with { Interval = Interval }).RequireInterval();
}
