using Terrane.Cli;

namespace Terrane.Tests.Manual;

/// <summary>The keys of the TOML files that are not studies.</summary>
internal static class KeyTables
{
    public static IReadOnlyList<IFlowStep> Steps { get; } =
        [.. new Catalogue().All<IFlowStep>().OrderBy(step => step.Op, StringComparer.Ordinal)];

    /// <summary>The tables of the model that <c>synth</c> reads.</summary>
    public static IReadOnlyList<TableSetting> SynthTables { get; } =
    [
        Setting.Tables("layer", "Each `[[layer]]`, from the top down:", SynthFile.LayerKeys),
        Setting.Tables("polygon", "Each `[[polygon]]`:", SynthFile.PolygonKeys),
        Setting.Tables("survey", "The `[survey]`:", SynthFile.SurveyKeys),
    ];
}
