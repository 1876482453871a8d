using System.Text.Json.Nodes;
using Terrane.Numerics;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>The checkpoint of one job. Its file is made with the first state saved, and goes when the job is done.</summary>
internal sealed class SavedRun : ICheckpointStore, IDisposable
{
    public const string Suffix = ".terrane-checkpoint";

    private const string IdentityKey = "run", OutcomeKey = "outcome", ChoicesKey = "choices";

    private static readonly Packing<Outcome> OutcomePacking = new(
        (writer, outcome) =>
        {
            writer.Write(SummaryJson.Text(outcome.Summary));
            writer.WriteMany(outcome.KeyFigures, key => writer.WriteMany([key.Label, key.Value, key.Note ?? ""], writer.Write));
            writer.WriteMany(outcome.Lines, writer.Write);
        },
        reader => new(
            JsonNode.Parse(reader.ReadString())!.AsObject(),
            Array.ConvertAll(reader.ReadMany(ReadTexts), key => new KeyFigure(key[0], key[1], key[2] is "" ? null : key[2])),
            ReadTexts(reader)));

    private readonly Lock access = new();
    private readonly string output, path;
    private readonly SettingValues values;
    private readonly Dictionary<string, string> settings;
    private readonly Lazy<IReadOnlyDictionary<string, string>> hashes;
    private readonly List<string> furtherInputs = [], foldersMade = [];
    private CheckpointFile? file;
    private DateTime? resumedFrom;

    /// <summary>What the file says of this run; null until it is this run's file.</summary>
    private RunIdentity? identity;

    /// <param name="job">The job, before it runs.</param>
    /// <param name="destination">Where its results go.</param>
    /// <param name="hashes">Its inputs' hashes, which a run that saves nothing never needs.</param>
    public SavedRun(Job job, Destination destination, Lazy<IReadOnlyDictionary<string, string>> hashes)
    {
        (output, path, this.hashes) = (destination.Path, PathOf(destination), hashes);
        (values, settings) = (job.Settings, RunIdentity.SettingsOf(job, output));
        if (File.Exists(path))
            Guarded(() => file = new(path));
        Earlier = file?.Read(IdentityKey) is { } stored ? RunIdentity.Packing.Unpack(stored) : null;
    }

    /// <summary>The unfinished run that was found here, if any. It is kept until this one saves something in its place.</summary>
    public RunIdentity? Earlier { get; }

    /// <summary>Whether a later run could go on from what is saved.</summary>
    public bool HasWork => identity is not null;

    /// <summary>The outcome that <see cref="Finish"/> kept, if any. The job gets the choices made with it.</summary>
    public Outcome? Restore()
    {
        if (Load(OutcomeKey) is not { } stored)
            return null;
        if (Load(ChoicesKey) is { } choices)
            values.ReadChoices(Packing.Reader(choices));
        return OutcomePacking.Unpack(stored);
    }

    public static string PathOf(Destination destination) => destination.IsFolder
        ? Path.Combine(destination.Path, Suffix)
        : Path.Combine(Path.GetDirectoryName(destination.Path)!, $".{Path.GetFileName(destination.Path)}{Suffix}");

    /// <summary>Adds an input that no setting names.</summary>
    /// <exception cref="InputException">It is new since the run that is being resumed.</exception>
    public void DependOn(string input)
    {
        string name = RunIdentity.Relative(output, input);
        lock (access)
        {
            furtherInputs.Add(input);
            if (identity is null || identity.Hashes.ContainsKey(name))
                return;

            // The earlier run may have stopped before it came to this file, or else the file was not there to be read.
            if (File.GetLastWriteTimeUtc(input) > resumedFrom)
                throw Resumption.Refusal($"{FileNames.Shown(input)} has changed", FileNames.Shown(output));
            var more = identity.Hashes.Append(new(name, InputHashes.Of(input))).ToDictionary();
            Guarded(() => Record(identity with { Hashes = more }));
        }
    }

    /// <summary>Goes on with the earlier run and returns null, or says why that cannot be.</summary>
    public string? Adopt()
    {
        string? change = Earlier!.Change(Identity(), output);
        if (change is null)
            (identity, resumedFrom) = (Earlier, File.GetLastWriteTimeUtc(path));
        return change;
    }

    public byte[]? Load(string key)
    {
        lock (access)
            return HasWork ? file!.Read(key) : null;
    }

    public void Save(string key, byte[] state)
    {
        lock (access)
        {
            Begin();
            Guarded(() => file!.Append(key, state));
        }
    }

    /// <summary>Marks the output as this run's, even if it has no state to save.</summary>
    public void Begin()
    {
        if (!HasWork)
            Guarded(() => Record(Identity(), afresh: true));
    }

    /// <summary>Removes the checkpoint of a job that has succeeded.</summary>
    /// <param name="kept">An outcome to leave in its place, by which a resumed chain knows that this step is done.</param>
    public void Finish(Outcome? kept)
    {
        if (kept is not null)
        {
            Save(ChoicesKey, Packing.Bytes(values.WriteChoices));
            Save(OutcomeKey, OutcomePacking.Pack(kept));
        }
        else if (file is not null)
            Delete();
    }

    /// <summary>Removes what this process has saved of a job that can never succeed.</summary>
    public void Abandon()
    {
        if (!HasWork || Earlier is not null)
            return;
        Delete();
        foreach (string folder in foldersMade.TakeWhile(folder => !Directory.EnumerateFileSystemEntries(folder).Any()))
            Directory.Delete(folder);
    }

    public void Dispose() => file?.Dispose();

    private static string[] ReadTexts(BinaryReader reader) => reader.ReadMany(texts => texts.ReadString());

    private RunIdentity Identity() => new(
        App.Version,
        settings,
        hashes.Value.Concat(furtherInputs.Select(input => KeyValuePair.Create(input, InputHashes.Of(input))))
            .Select(input => (Name: RunIdentity.Relative(output, input.Key), input.Value))
            .DistinctBy(input => input.Name).ToDictionary());

    private void Record(RunIdentity known, bool afresh = false)
    {
        if (afresh)
        {
            for (string folder = Path.GetDirectoryName(path)!; !Directory.Exists(folder); folder = Path.GetDirectoryName(folder)!)
                foldersMade.Add(folder);
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            (file ??= new(path)).Clear();
        }

        file!.Append(IdentityKey, RunIdentity.Packing.Pack(known));
        identity = known;
    }

    private void Delete()
    {
        Dispose();
        File.Delete(path);
        identity = null;
    }

    private void Guarded(Action use)
    {
        try
        {
            use();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException(
                $"The run's state cannot be saved: {error.Message}",
                "Check the free space on the disk, and that no other run is writing here.",
                FileNames.Shown(output), inner: error);
        }
    }
}
