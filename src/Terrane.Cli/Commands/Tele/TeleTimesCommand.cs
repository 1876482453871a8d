using Terrane.Formats;
using Terrane.Reports;

namespace Terrane.Cli;

internal sealed class TeleTimesCommand : ICommand
{
    private static readonly Setting<string> Query = Setting.File(
        "query",
        "A table of phase, source_depth_km and distance_deg. source_lat, source_lon, receiver_lat and receiver_lon may stand for "
            + "the distance, and receiver_elevation_m corrects for station height.").Argument();

    private static readonly Setting<string> Phase = TeleOptions.Phase("The phase, if the table has no column for it.");

    public string Path => "tele times";

    public string Description => "Times, ray parameters and take-off angles of body waves through a 1-D Earth.";

    public string Example =>
        "terrane tele times rays.csv -o times.csv\nterrane tele times rays.csv --model prem --phase PKIKP -o times.csv";

    public IEnumerable<Setting> Options => [Query, TeleOptions.Model, Phase];

    public Output Output { get; } = Output.File("The table, with predicted_s and the rays' angles added.", ".csv", ".tsv");

    public void Run(Invocation run)
    {
        var query = new TimesQuery(Table.Read(run.Settings.Get(Query), run.Warn), run.Settings.Get(Phase), run.Warn);
        var earth = TeleOptions.ReadEarth(run);
        var arrivals = query.Solve(earth, run.Context);
        query.With(arrivals).Write(run.OutputFile);

        int absent = arrivals.Count(arrival => arrival is null);
        if (absent > 0)
            run.Warn($"In {Numbers.Count(absent)} rows the phase does not arrive at that distance, and predicted_s is empty.");
        run.Summary["model"] = earth.Model.Name;
        run.Summary["rays"] = arrivals.Length;
        run.Summary["absent"] = absent;
        run.Report.KeyFigure("Rays", Numbers.Count(arrivals.Length), $"through {earth.Model.Name}");
    }
}
