namespace Terrane.Reflection;

/// <summary>Joins the cuts of successive horizons into faults, and turns their steps in time into throws.</summary>
/// <param name="section">A stacked line.</param>
/// <param name="velocities">Its RMS velocities.</param>
/// <param name="period">Of the wavelet, in samples.</param>
/// <param name="reach">The traces in half a wavelength.</param>
internal sealed class FaultBuilder(Section section, VelocityField velocities, double period, int reach)
{
    /// <summary>The most that a fault moves sideways for each metre down: a dip of 45°.</summary>
    private const double Hade = 1;

    private double Period => period * section.Times.Interval;

    /// <param name="horizons">From the top down.</param>
    /// <param name="drawn">The points of the faults that a person drew, which are kept as they are.</param>
    public (List<SectionPoint> Faults, List<FaultThrow> Throws) Build(
        IEnumerable<TrackedHorizon> horizons, IReadOnlyList<SectionPoint> drawn)
    {
        List<FaultThrow> throws = [];
        var known = drawn.Select(point => point.Name).ToHashSet();
        var names = Enumerable.Range(1, int.MaxValue - 1).Select(number => $"F{number}")
            .Where(name => !known.Contains(name) && !throws.Exists(one => one.Fault == name));
        foreach (var horizon in horizons)
        {
            foreach (var (k, cut) in horizon.Cuts.Index()
                .Where(entry => horizon.Keeps(entry.Index) || horizon.Keeps(entry.Index + 1)))
            {
                var lowest = throws.GroupBy(one => one.Fault).Select(fault => fault.Last())
                    .Where(one => one.Horizon != horizon.Name);
                var above = cut.Fault is { } fault
                    ? lowest.FirstOrDefault(one => one.Fault == fault.Name)
                    : lowest.Where(one => !known.Contains(one.Fault) && Continues(one, cut))
                        .MinBy(one => Math.Abs(one.Index - cut.Index));
                throws.Add(Measure(
                    cut.Fault?.Name ?? above?.Fault ?? names.First(), horizon.Name, cut, above, horizon.IsSeeded(k)
                        && horizon.IsSeeded(k + 1)));
            }
        }

        return ([.. drawn, .. throws.Where(one => !known.Contains(one.Fault)).GroupBy(one => one.Fault).SelectMany(Outline)],
            throws);
    }

    private bool Continues(FaultThrow above, HorizonCut cut)
    {
        double cdp = section.CdpAt(cut.Index);
        double drop = velocities.DepthAt(cdp, section.Times.TimeOf(cut.Before)) - velocities.DepthAt(cdp, above.Time);
        double aside = Math.Abs(section.DistanceAt(cut.Index) - section.DistanceAt(above.Index));
        return above.Step * cut.Step > 0 && aside <= Hade * drop + 2 * reach * section.Spacing;
    }

    /// <summary>
    /// The throw is the step times half the interval velocity above the horizon. Under another horizon only the growth of the
    /// step
    /// counts so, since the rest was gathered higher up, in slower rock.
    /// </summary>
    private FaultThrow Measure(string fault, string horizon, HorizonCut cut, FaultThrow? above, bool seeded)
    {
        double time = section.Times.TimeOf(Math.Min(cut.Before, cut.After)), step = cut.Step * section.Times.Interval;
        double speed = new[] { cut.Left - 4 * reach, cut.Right + 4 * reach }
            .Average(index => velocities.IntervalAt(section.CdpAt(index), time - Period)) / 2;
        return new(
            fault, horizon, cut.Index, time, step, section.Distances[cut.Right] - section.Distances[cut.Left],
            (above?.Throw ?? 0) + (step - (above?.Step ?? 0)) * speed, cut.Scatter * section.Times.Interval * speed, seeded);
    }

    /// <summary>A line through the cuts, which runs on a little above and below them.</summary>
    private IEnumerable<SectionPoint> Outline(IEnumerable<FaultThrow> fault)
    {
        FaultThrow[] cuts = [.. fault];
        SectionPoint At(FaultThrow cut, double time) =>
            new(cut.Fault, section.CdpAt(cut.Index), Math.Clamp(time, section.Times.Delay, section.Times.End), IsAutomatic: true);
        return
        [
            At(cuts[0], cuts[0].Time - 1.5 * Period),
            .. cuts.Select(cut => At(cut, cut.Time + Math.Abs(cut.Step) / 2)),
            At(cuts[^1], cuts[^1].Time + Math.Abs(cuts[^1].Step) + 1.5 * Period),
        ];
    }
}
