using Terrane.Earth;
using Terrane.Reports;

namespace Terrane.Cli;

/// <summary>Reads times that belong within a record, and catches milliseconds and seconds taken for each other.</summary>
/// <param name="Run">For warnings.</param>
/// <param name="Interval">Between samples, s.</param>
/// <param name="End">The time of the last sample, s; infinite if traces may be of any length.</param>
internal sealed record RecordTimes(Invocation Run, double Interval, double End)
{
    /// <summary>
    /// Whether times are too late to be meant for such records. A velocity function may well run on past their end.
    /// </summary>
    public bool AreFarTooLate(IEnumerable<double> times) => times.Where(time => time > 0).Order().ToArray() is [_, ..] sorted
        && End > 0 && sorted[^1] > (sorted[0] > End ? 3 : 50) * End;

    /// <summary>The last of <see cref="All"/>, if any.</summary>
    public double? Find(SettingValues keys, Setting<Quantity> setting) => All(keys, setting) is [.., var last] ? last : null;

    /// <summary>In seconds. A doubtful time that states its unit is believed, with a warning.</summary>
    /// <exception cref="InputException">A bare number is far beyond the end of the records.</exception>
    public double[] All(SettingValues keys, Setting<Quantity> setting)
    {
        double[] times = keys.AllSi(setting);
        if (!keys.Has(setting) || times.Length == 0)
            return times;

        string largest = Numbers.Short(times.Max());
        if (AreFarTooLate(times))
        {
            var doubt = keys.Error(
                setting, $"The traces end at {Numbers.Time(End)}, so {largest} s looks like milliseconds taken for seconds.",
                $"Write it with its unit, as in {largest}ms.");
            Run.Warn(keys.All(setting).Any(time => time.Unit is null) ? throw doubt : doubt.Message);
        }
        else if (times.Max() is > 0 and var most && most < Interval / 2)
        {
            Run.Warn(keys.Error(
                setting, $"{Numbers.Time(most)} is under a sample of {Numbers.Time(Interval)}.", "Check its unit.").Message);
        }

        return times;
    }
}
