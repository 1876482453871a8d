using Terrane.Numerics;

namespace Terrane.Waveforms;

/// <summary>One link of a processing flow. All but a whole-stream stage run on several threads at once.</summary>
internal abstract record Stage
{
    /// <summary>Whether two neighbours belong to one shot record.</summary>
    public static Func<Trace, Trace, bool> ByShot { get; } = (a, b) => Gather.ShotOf(a) == Gather.ShotOf(b);

    /// <summary>Whether two neighbours belong to one midpoint gather.</summary>
    public static Func<Trace, Trace, bool> ByCdp { get; } = (a, b) => a.Cdp == b.Cdp;

    /// <summary>Changes each trace alone, or drops it by giving null.</summary>
    public static Stage EachTrace(Func<Trace, Trace?> change) => Batches(traces => traces.Select(change).OfType<Trace>());

    /// <summary>Changes unrelated traces some dozens at a time, which lets a kernel put them in SIMD lanes.</summary>
    public static Stage Batches(Func<IReadOnlyList<Trace>, IEnumerable<Trace>> change) => new GroupStage(null, change);

    /// <summary>Changes each run of neighbours that belong <paramref name="together"/>.</summary>
    public static Stage Gathers(Func<Trace, Trace, bool> together, Func<IReadOnlyList<Trace>, IEnumerable<Trace>> change) =>
        new GroupStage(together, change);

    /// <summary>Sees the whole stream, once and in order, and spreads its own work.</summary>
    public static Stage Stream(Func<IEnumerable<Trace>, RunContext, IEnumerable<Trace>> change) => new StreamStage(change);
}

/// <inheritdoc cref="Stage.Gathers"/>
internal sealed record GroupStage(
    Func<Trace, Trace, bool>? Together, Func<IReadOnlyList<Trace>, IEnumerable<Trace>> Change) : Stage;

/// <inheritdoc cref="Stage.Stream"/>
internal sealed record StreamStage(Func<IEnumerable<Trace>, RunContext, IEnumerable<Trace>> Change) : Stage;
