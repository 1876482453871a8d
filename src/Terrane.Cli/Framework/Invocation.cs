using System.Text.Json.Nodes;
using Terrane.Numerics;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>One run of a command: its settings, its workers, and the places where its results go.</summary>
internal sealed class Invocation(
    Job job, Session session, IProgress<ProgressUpdate>? progress, Destination? destination, SavedRun? saved = null)
{
    private readonly List<Action> pending = [];

    public ICommand Command => job.Command;

    public SettingValues Settings => job.Settings;

    public Session Session => session;

    /// <summary>Workers, progress, cancellation and the checkpoint, for the library.</summary>
    public RunContext Context { get; private set; } = new(
        new ThreadDistributor(job.Settings.Find(SharedOptions.Threads) ?? session.Placement?.Threads ?? 0), progress,
        session.Cancellation)
    {
        Ranks = job.Command.Spreads ? session.Ranks : SingleRank.Instance,
        Checkpoint = saved is null ? null : new(saved),
    };

    /// <summary>Whether this rank's products are kept. The others may return once the shared work is done.</summary>
    public bool IsLeader => Context.Ranks.IsLeader;

    public int Seed => Settings.Get(SharedOptions.Seed);

    /// <summary>What goes into <c>summary.json</c> and <c>--json</c>. A number that is not finite is written as null.</summary>
    public JsonObject Summary { get; } = [];

    /// <summary>The report. Its key figures are also the summary that the terminal shows.</summary>
    public Report Report { get; } = new($"terrane {job.Command.Path}");

    /// <summary>Whether figures will be drawn. They are drawn lazily, so only costly preparation needs to ask.</summary>
    public bool WantsReport => IsLeader && !Settings.Get(SharedOptions.NoReport);

    /// <summary>The library's result, which a command leaves here for an example to score.</summary>
    public object? Result { get; set; }

    /// <summary>Where to write the single output file. It takes its real place once the command has succeeded.</summary>
    public string OutputFile => Product(Path.GetFileName(Destination.Path));

    /// <summary>The real place of the output file or results folder. Never write there.</summary>
    public string FinalPath => Destination.Path;

    /// <summary>What was handed to <see cref="WriteLater"/>.</summary>
    public IReadOnlyList<Action> Pending => pending;

    /// <summary>Lines for standard output, unless <c>--json</c> is given.</summary>
    public List<string> Lines { get; } = [];

    private Destination Destination => destination ?? throw new InvalidOperationException($"{Command.Path} declares no output.");

    /// <summary>Where to write a file of the results folder, or one that goes beside the output file.</summary>
    /// <param name="name">A relative path. Pass any part that came from data through <see cref="FileNames.Safe"/>.</param>
    public string Product(string name) => Destination.Staging.PathOf(name);

    /// <summary>
    /// Names input files that another file names, and no setting does, so that a run is not resumed after they have changed.
    /// </summary>
    public void Reads(IEnumerable<string> files)
    {
        foreach (string file in files)
            saved?.DependOn(file);
    }

    /// <summary>Waits until every rank has done its share. Whatever follows is this rank's own work.</summary>
    public void LeaveRanks()
    {
        Context.Ranks.Meet();
        Context = Context.Local;
    }

    /// <summary>Has the leader write a large product at the end, while other threads draw the figures.</summary>
    public void WriteLater(Action write) => pending.Add(write);

    /// <summary>Tells the user now, and again in the report and the summary. A repeated warning is given once.</summary>
    public void Warn(string warning)
    {
        if (Report.Warn(warning))
            session.Terminal.Warn(warning);
    }

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
            Warn(warning);
    }

    /// <summary>
    /// Lists the value that a setting had in the report, and stores it in the study file unless the user gave one.
    /// Giving that value must lead to the same result; where it would not, use <see cref="Report.Chose"/> alone.
    /// </summary>
    /// <param name="setting">The option that would set it.</param>
    /// <param name="value">What was used.</param>
    /// <param name="reason">How it follows from the data, such as "half the receiver spacing".</param>
    public T Chose<T>(Setting<T> setting, T value, string reason)
        where T : notnull
    {
        Chose(setting, [value], reason);
        return value;
    }

    /// <summary>The same for a list.</summary>
    public void Chose<T>(Setting<T> setting, IReadOnlyList<T> values, string reason)
        where T : notnull
    {
        bool given = Settings.Has(setting);
        if (!given)
            Settings.Choose(setting, [.. values.Select(setting.Format)]);
        Report.Chose(setting.Label, string.Join(", ", values.Select(setting.Display)), given ? "given" : reason);
    }
}
