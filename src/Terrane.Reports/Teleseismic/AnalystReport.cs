using Terrane.Numerics;
using Terrane.Teleseismic;

namespace Terrane.Reports;

/// <summary>An analyst's picks against the times of the stacking.</summary>
internal static class AnalystReport
{
    private const int MostListed = 10;

    public static void AddComparison(this Report report, IReadOnlyList<ComparedPick> pairs)
    {
        double rms = Statistics.Rms(pairs.Select(pair => pair.Difference));
        report.KeyFigure("Against the analyst", Numbers.Time(rms), $"RMS of {Numbers.Count(pairs.Count)} picks");
        report.Section("Against the analyst's picks")
            .Figure("analyst", "Picked against stacked residuals, after each event's median difference is taken out.", () =>
            {
                var figure = new Figure(2);
                double reach = 1.1 * Math.Max(0.05, pairs.Max(pair => Math.Max(Math.Abs(pair.Stacked), Math.Abs(pair.Analyst))));
                figure.Add("Stacked residual (s)", "Picked residual (s)").Limits(-reach, reach, -reach, reach).ToScale(1)
                    .Line([-reach, reach], [-reach, reach], Ink.Grey, 1, dashed: true)
                    .Points(pairs.Select(pair => pair.Stacked), pairs.Select(pair => pair.Analyst), Ink.Blue.Faded(0.7), 4.5);
                double widest = Math.Max(0.01, 4 * rms);
                figure.Add("Picked − stacked (s)", "Picks")
                    .Histogram([.. pairs.Select(pair => pair.Difference)], Ink.Blue, (-widest, widest))
                    .Note($"RMS {Numbers.Time(rms)}");
                return figure;
            })
            .Table(
                "The picks that differ most; all are in analyst.csv.", ["Event", "Station", "Picked − stacked (s)"],
                pairs.OrderByDescending(pair => Math.Abs(pair.Difference)).Take(MostListed)
                    .Select(pair => new[] { pair.Event, pair.Station, Numbers.Short(pair.Difference) }));
    }
}
