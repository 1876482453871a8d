using Terrane.Formats;
using Terrane.Masw;
using Terrane.Numerics;
using Terrane.Reports;
using Terrane.SurfaceWaves;
using Terrane.Waveforms;

namespace Terrane.Cli;

/// <summary>Shot gathers to dispersion curves, shear-velocity profiles and a section.</summary>
internal sealed class MaswCommand : ICommand
{
    private static readonly Setting<string> Gathers = Setting.Inputs("gathers", "Shot records, or folders of them.");

    public string Path => "masw";

    public string Description => "Turn shot gathers into dispersion curves, shear-velocity profiles and a section.";

    public string Example => """
        terrane masw records/ -o out
        terrane masw *.seg2 --shots shots.csv --receivers receivers.csv --spread 24m --slide 4m --lateral 5% -o out
        terrane masw records/ --water-table 2m --magnitude 7 --pga 0.3 --fines 10% -o out
        """;

    public IEnumerable<Setting> Options => [Gathers, .. GatherOptions.All, .. MaswOptions.All, Edits.Option, CrsOption.Crs];

    public bool Spreads => true;

    public Output Output => Output.Folder("curves.csv", "profiles.csv", "records.csv");

    public static (ShotRecords Shots, MaswSettings Settings) Read(Invocation run)
    {
        Setting[] layout = [GatherOptions.ReceiverSpacing, GatherOptions.SourceOffset, GatherOptions.Shots,
            GatherOptions.Receivers];
        var shots = ShotFiles.Of(GatherOptions.Open(run, Gathers), usesHeaders: !layout.Any(run.Settings.Has));
        return (shots, MaswOptions.Read(run, shots.LengthUnit));
    }

    public void Run(Invocation run)
    {
        var (shots, settings) = Read(run);
        WarnOfHeaders(run);
        var system = CrsOption.Take(run, Earth.Coordinates.Cartesian, []);
        var edits = CurveSheet.Edits(Edits.Tables(run, CurveSheet.Name), VelocityKind.Phase);
        settings = settings with
        {
            Edits = edits.Where(edit => edit.Key.Wave == settings.Wave)
                .ToDictionary(edit => edit.Key.Record, edit => CurveSheet.Curves(edit.Key, edit.Value, VelocityKind.Phase)),
        };
        var result = MaswAnalysis.Run(shots.Gathers, settings, run.Context);
        if (!run.IsLeader)
            return;

        run.Result = result;
        run.Warn(result.Warnings);
        Edits.WarnOfStrays(run, edits.Keys.Select(key => key.Record), result.Soundings.Select(sounding => sounding.Name));

        var tables = new MaswTables(result, shots.LengthUnit);
        tables.Curves().Write(run.Product("curves.csv"));
        if (edits.Count > 0)
            new CurveSheet(run.Product(CurveSheet.Name), VelocityKind.Phase).Keep(edits);
        tables.Profiles().Write(run.Product("profiles.csv"));
        tables.Records().Write(run.Product("records.csv"));
        if (settings.Shaking is not null)
            tables.LiquefactionChecks().Write(run.Product("liquefaction.csv"));
        if (result.Section is { } section)
        {
            NetCdfFile.Write(run.Product("section.nc"), tables.Grid(section).With(system));
            run.WriteLater(() => tables.Nodes(section).Write(run.Product("section.csv")));
        }

        MaswSummary.Write(run.Summary, result);
        new MaswReport(result, settings, shots.LengthUnit).AddTo(run.Report);
    }

    /// <summary>Every velocity is in proportion to these two, so one that overrules a header is worth a word.</summary>
    private static void WarnOfHeaders(Invocation run)
    {
        var (spacing, interval) = (run.Settings.Si(GatherOptions.ReceiverSpacing), run.Settings.Si(GatherOptions.SampleInterval));
        if ((spacing ?? interval) is null
            || Attempt.To(() => WaveformFile.Open(run.Settings.Files(Gathers, GatherOptions.IsWaveform)[0]).Gathers().First())
                is not { } stated)
            return;

        var places = stated.Traces.Select(trace => trace.Receiver).OfType<SurveyPoint>().ToList();
        double apart = Statistics.Median(places.Zip(places.Skip(1), (a, b) => a.DistanceTo(b)));
        Compare(GatherOptions.ReceiverSpacing, spacing, apart, "m");
        Compare(GatherOptions.SampleInterval, 1000 * interval, 1000 * stated.Interval, "ms");

        void Compare(Setting option, double? given, double own, string unit)
        {
            if (given is { } value && own > 0 && Math.Abs(value / own - 1) > 0.02)
                run.Warn($"{option.Label} is {Numbers.Short(value)} {unit}, but {stated.Name} says {Numbers.Short(own)} {unit}. "
                    + "Every velocity scales with it, so leave it out unless the file is wrong.");
        }
    }
}
