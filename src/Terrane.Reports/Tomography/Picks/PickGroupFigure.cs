using Terrane.Numerics;
using Terrane.Tomography;

namespace Terrane.Reports;

/// <summary>The number and mean time of the picks of each group, such as a kind of instrument or a region.</summary>
internal static class PickGroupFigure
{
    private const int Bins = 40, MostPhases = 4;

    /// <summary>
    /// A row for each of the commonest phases: the count in each bin of offset, and the mean time with a band of one standard
    /// deviation.
    /// </summary>
    public static Figure Of(PickSet survey, IReadOnlyList<IGrouping<string, Pick>> groups)
    {
        double Offset(Pick pick) => pick.Source.DistanceTo(pick.Receiver, survey.Coordinates);
        var all = groups.SelectMany(group => group).ToList();
        var (length, time) = (survey.LengthUnit, Numbers.TimeUnitFor(all.Max(pick => pick.Time)));
        double width = Nice.Step(Math.Max(all.Max(Offset), 1e-3) / Bins);
        var figure = new Figure(2);
        foreach (var phase in all.CountBy(PhaseMisfit.NameOf).OrderByDescending(phase => phase.Value).Take(MostPhases))
        {
            var own = all.FindAll(pick => PhaseMisfit.NameOf(pick) == phase.Key);

            // A wide-angle curve is reduced by the round velocity nearest to its own slope.
            double slope = Statistics.Line([.. own.Select(Offset)], [.. own.Select(pick => pick.Time)]).Slope;
            double reduction = own.Max(Offset) > 15e3 && slope > 0 ? 1e3 * Math.Clamp(Math.Round(1e-3 / slope), 1, 8) : 0;
            string offset = $"Offset ({length.Symbol})";
            var counts = figure.Add(offset, $"Picks in {Numbers.Short(length.FromSi(width))} {length.Symbol}", phase.Key);
            var times = figure.Add(
                offset, $"{(reduction > 0 ? $"t − x/{Numbers.Short(reduction / 1e3)} km/s" : "Mean time")} ({time.Symbol})");
            counts.Height = times.Height = 200;
            counts.Y.Include(0, flush: true);
            foreach (var (index, group) in groups.Index())
            {
                var bins = group.Where(pick => PhaseMisfit.NameOf(pick) == phase.Key).ToLookup(
                    pick => (int)(Offset(pick) / width),
                    pick => (X: Offset(pick), Time: time.FromSi(pick.Time - (reduction > 0 ? Offset(pick) / reduction : 0))));
                if (bins.Count == 0)
                    continue;
                int[] range = [.. Enumerable.Range(0, bins.Max(bin => bin.Key) + 1).Skip(bins.Min(bin => bin.Key))];
                counts.Line(
                    range.SelectMany(bin => new[] { bin, bin + 1 }).Select(edge => length.FromSi(edge * width)),
                    range.SelectMany(bin => Enumerable.Repeat((double)bins[bin].Count(), 2)), Ink.Series(index),
                    label: $"{group.Key} ({Numbers.Count(bins.Sum(bin => bin.Count()))})");

                var points = bins.OrderBy(bin => bin.Key).Select(bin => (Bin: bin, Mean: bin.Average(one => one.Time)))
                    .Select(each => (X: length.FromSi(each.Bin.Average(one => one.X)), each.Mean,
                        Spread: Statistics.Rms(each.Bin.Select(one => one.Time - each.Mean)))).ToList();
                Polyline Curve(int side) =>
                    new(points.ConvertAll(point => point.X), points.ConvertAll(point => point.Mean + side * point.Spread));
                times.Band(Curve(-1), Curve(1), Ink.Series(index).Faded(0.15)).Lines([Curve(0)], Ink.Series(index), 1.6);
            }

            // Room for the legend.
            counts.Y.Include(counts.Y.Span().High * (1.1 + 0.12 * groups.Count));
        }

        return figure;
    }
}
