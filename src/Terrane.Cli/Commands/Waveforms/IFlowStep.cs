using Terrane.Formats;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>One kind of step in a flow file. Every class that implements this is found and offered.</summary>
internal interface IFlowStep
{
    /// <summary>Its name after <c>op =</c>: lower case, with hyphens.</summary>
    string Op { get; }

    /// <summary>What it does, in one sentence.</summary>
    string Description { get; }

    IEnumerable<Setting> Keys { get; }

    /// <summary>Checks the keys and makes the stage. All steps are built, in order, before any trace is processed.</summary>
    Stage Build(SettingValues keys, FlowContext flow);
}

/// <summary>Gives the flow to run when the user gives none.</summary>
internal interface IDefaultFlow
{
    /// <summary>The text of a flow file that suits these inputs.</summary>
    string Toml(IReadOnlyList<WaveformFile> files, Invocation run);
}

/// <summary>
/// What the steps of one flow share. While they are being built, it describes the stream that each will receive.
/// </summary>
/// <param name="Run">The command, for warnings, side products and the report.</param>
/// <param name="First">The first trace of the input.</param>
internal sealed record FlowContext(Invocation Run, Trace First)
{
    private readonly Dictionary<Type, object> shared = [];

    /// <summary>Whether the stage is only to be tried on one gather for a figure, and so must write and report nothing.</summary>
    public bool IsTrial { get; init; }

    /// <summary>The sample interval, which a step that changes it sets; zero if it is not known.</summary>
    public double Interval { get; set; } = First.Interval;

    /// <summary>Whether an earlier step has put the traces in order of midpoint.</summary>
    public bool IsSortedByCdp { get; set; }

    /// <summary>Where temporary files go: beside the output, where there is room for as much again.</summary>
    public string ScratchFolder => Path.GetDirectoryName(Run.OutputFile)!;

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
