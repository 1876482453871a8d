using Terrane.Earth;
using Terrane.Tomography;

namespace Terrane.Cli;

/// <summary>The inversions of one study, each of which starts from the model of the one before. Most studies have one.</summary>
/// <param name="values">The study's options.</param>
/// <param name="picks">Its picks.</param>
/// <param name="run">The run that reads them.</param>
internal sealed class TomoStages(SettingValues values, PickSet picks, Invocation run)
{
    /// <summary>The options of each stage.</summary>
    public IReadOnlyList<SettingValues> All { get; } = values.Tables(TomoOptions.Stage) is { Count: > 0 } stages
        ? stages
        : [values];

    /// <summary>The file that holds the model of a stage, counted from 0.</summary>
    public string ModelName(int stage) =>
        stage + 1 == All.Count ? TomoInvertCommand.ModelName : FormattableString.Invariant($"stage-{stage + 1}.nc");

    /// <param name="stage">Counted from 0.</param>
    /// <param name="before">The model of the stage before it, if there is one.</param>
    public TomographySettings SettingsOf(int stage, VelocityModel? before)
    {
        // The study's own reflectors are in any model that is handed on, and would undo what has been found since.
        before ??= All.Count > 1 ? CommonStart() : null;
        var settings = new TomoSettings(All[stage], picks, run).Build(before);
        bool HasOwn(Setting option) => !ReferenceEquals(All[stage].Given(option), values.Given(option));
        return before is null || HasOwn(TomoOptions.Reflector) || HasOwn(TomoOptions.ReflectorTimes)
            ? settings
            : settings with { Reflectors = [] };
    }

    /// <summary>
    /// A start with the depth and the boundaries that all the stages need, since a shallow first stage would make do with
    /// less. Null if the user's model sets them itself.
    /// </summary>
    private VelocityModel? CommonStart()
    {
        var settings = new TomoSettings(values, picks, run).Build();
        if ((settings.StartingModel ?? picks.StartingModel) is { IsLaterallyUniform: false })
            return null;

        var phases = All.Any(stage => !stage.Has(TomoOptions.Phase))
            ? []
            : All.SelectMany(stage => stage.All(TomoOptions.Phase))
                .DistinctBy(phase => phase.Code, StringComparer.OrdinalIgnoreCase);
        settings = settings with { Phases = phases.ToDictionary(phase => phase.Code, phase => phase.Value) };
        return Problem.Prepare(picks, settings, run.Context, _ => { }).Start;
    }
}
