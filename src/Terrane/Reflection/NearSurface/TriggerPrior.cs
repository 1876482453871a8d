namespace Terrane.Reflection;

/// <summary>What is known of the shots' trigger errors apart from the head waves.</summary>
/// <param name="Shots">
/// For each shot, the run of shots that share an error, numbered from 0, and the standard deviation of its own about that, s.
/// </param>
/// <param name="Intercepts">Where some shots' direct waves meet zero offset, with its standard deviation, s.</param>
internal sealed record TriggerPrior((int Run, double Jitter)[] Shots, (int Source, double Time, double Deviation)[] Intercepts)
{
    /// <param name="fit">The time terms.</param>
    /// <param name="triggers">The number of the first shot's trigger among them.</param>
    /// <param name="period">Of the first arrivals, s.</param>
    public void AddTo(TermFit fit, int triggers, double period)
    {
        int count = Shots.Max(shot => shot.Run) + 1, runs = fit.Reserve(count);
        for (int run = 0; run < count; run++)
            fit.Expect(0, 2 * period, (runs + run, 1));
        foreach (var (s, (run, jitter)) in Shots.Index())
            fit.Expect(0, jitter, (triggers + s, 1), (runs + run, -1));

        // All the intercepts share the lag with which a pulse is picked.
        int lag = fit.Reserve(1);
        foreach (var (source, time, deviation) in Intercepts)
            fit.Expect(time, deviation, (triggers + source, 1), (lag, 1));
    }
}
