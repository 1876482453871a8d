using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Reports;
using Terrane.Tomography;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>Picks the first breaks of gather files for a command, and tells of it in the summary and the report.</summary>
internal static class AutomaticPicks
{
    /// <summary>More records than this are drawn at even intervals.</summary>
    private const int MostDrawn = 48;

    private static readonly Setting<bool> NoStack =
        Setting.Flag("no-stack", "Pick repeated blows at one point separately, not summed.");

    private static readonly Setting<bool> NoShifts =
        Setting.Flag("no-shifts", "Believe every trigger, and give no shot a time shift.");

    private static readonly Setting<Quantity>
        MinOffset = Setting.Quantity("min-offset", "Pick no trace nearer to the source.", Dimension.Length).AtLeast(0),
        MaxOffset = Setting.Quantity("max-offset", "Pick no trace farther from it.", Dimension.Length).Positive();

    /// <summary>How to read and pick the records.</summary>
    public static IReadOnlyList<Setting> RecordOptions { get; } = [.. GatherOptions.All, NoStack, NoShifts, MinOffset, MaxOffset];

    public static IReadOnlyList<Setting> Options { get; } = [.. RecordOptions, Edits.Option];

    public static bool StacksRepeats(SettingValues values) => !values.Get(NoStack);

    /// <summary>Refuses limits on picking where the inputs are picks already, which would all be used.</summary>
    public static void RefuseLimits(SettingValues values)
    {
        if (Array.Find([MinOffset, MaxOffset], values.Has) is { } limit)
            throw values.Error(limit, "It limits the picking of shot records, and these inputs are picks.", "Leave it out.");
    }

    /// <summary>Whether every input is a waveform file, or a folder that holds some.</summary>
    public static bool AreGathers(IEnumerable<string> inputs) => inputs.All(path =>
        Directory.Exists(path) ? InputPaths.Within(path, GatherOptions.IsWaveform).Count > 0 : GatherOptions.IsWaveform(path));

    /// <summary>The travel times, with the user's edits. Where the records give no heights, every elevation is zero.</summary>
    /// <param name="run">A command that has <see cref="Options"/>.</param>
    /// <param name="inputs">Files and folders.</param>
    /// <param name="table">The name of the table that the picks will replace.</param>
    public static PickSet Pick(Invocation run, IEnumerable<string> inputs, string table)
    {
        var (least, most) = run.Settings.Limits(MinOffset, MaxOffset, Unit.Metre);
        var settings = new PickingSettings
        {
            StackRepeats = StacksRepeats(run.Settings),
            EstimateShifts = !run.Settings.Get(NoShifts),
            MinOffset = least,
            MaxOffset = most,
        };
        var breaks = FirstBreakPicker.Pick(WaveformFile.Gathers(GatherOptions.Open(run, inputs)), settings, run.Context);
        var picks = FirstBreakPicking.ToPicks(breaks);
        run.Warn(breaks.Warnings);
        Summarise(run, breaks, picks);
        Illustrate(run.Report.Section("First breaks"), breaks);
        var sheet = new PickSheet(picks).Credited(EditableTable.ByProgram);
        foreach (string edited in Edits.Tables(run, table))
            sheet.Keep(PickSheet.Read(edited, picks.Coordinates), breaks.Shots);
        return sheet.Set;
    }

    private static void Summarise(Invocation run, FirstBreaks breaks, PickSet picks)
    {
        int traces = breaks.Shots.Sum(shot => shot.Gather.Count);
        double error = Statistics.Median(picks.Picks.Select(pick => pick.Error)), mismatch = Statistics.Rms(breaks.Mismatches);
        run.Summary["first_breaks"] = new JsonObject
        {
            ["traces"] = traces,
            ["picks"] = picks.Picks.Count,
            ["median_error_s"] = error,
            ["reciprocal_pairs"] = breaks.Reciprocals.Count,
            ["reciprocal_rms_s"] = mismatch,
            ["shots"] = new JsonArray([.. breaks.Shots.Select(shot => new JsonObject
            {
                ["name"] = shot.Gather.Name,
                ["picks"] = shot.Breaks.Count,
                ["period_s"] = shot.Period,
                ["shift_s"] = shot.Shift,
                ["shift_error_s"] = shot.ShiftError,
            })]),
        };
        run.Report.KeyFigure(
            "First breaks",
            $"{Numbers.Count(picks.Picks.Count)} on {Numbers.Count(traces)} traces",
            $"median error {Numbers.Time(error)}");
        if (breaks.Reciprocals.Count > 0)
            run.Report.KeyFigure(
                "Reciprocal mismatch",
                Numbers.Time(mismatch),
                $"RMS of {Numbers.Count(breaks.Reciprocals.Count)} pairs of shots");
    }

    private static void Illustrate(ReportSection section, FirstBreaks breaks)
    {
        section.Figure("first-break-curves", "The picked travel times, one curve for each shot (stars).", () =>
            FirstBreakFigures.Curves(breaks.Shots));
        section.Table(
            "A shift is the time of the shot on its record's clock, and has been taken from its picks.",
            ["Record", "Source x (m)", "Blows", "Traces", "Picked", "Period", "Shift"],
            breaks.Shots.Select(shot => (string[])
            [
                shot.Gather.Name,
                Numbers.Short(shot.Gather.Source?.X ?? double.NaN, 5),
                Numbers.Count(shot.Gather.Traces[0].Blows),
                Numbers.Count(shot.Gather.Count), Numbers.Count(shot.Breaks.Count), shot.Breaks.Count > 0
                    ? Numbers.Time(shot.Period)
                    : "",
                shot.Shift == 0
                    ? "none"
                    : $"{Numbers.Short(shot.Shift * 1000, 4)} ± {Numbers.Short(shot.ShiftError * 1000, 1)} ms",
            ]));

        int every = (breaks.Shots.Count + MostDrawn - 1) / MostDrawn;
        string caption = "Picks with their errors. Each trace is scaled to its first arrival, and clipped after it."
            + (every > 1 ? $" One shot in {every} is drawn; terrane plot --picks draws any other." : "");
        foreach (var shots in breaks.Shots.Where((_, index) => index % every == 0).Chunk(4))
            section.Figure("first-breaks", caption, () => FirstBreakFigures.OnGathers(shots));
    }
}
