namespace Terrane.Numerics;

/// <summary>Cuts a long vector into fixed stripes for threads, so that sums do not depend on how many there are.</summary>
internal static class Stripes
{
    /// <summary>Short enough that the stripes of several vectors stay in a core's own cache.</summary>
    public const int Length = 4096;

    /// <summary>With fewer stripes than this, waking another thread costs more than it saves.</summary>
    private const int FewestForThreads = 4;

    /// <summary>Gives each stripe's start and end to a function, and returns its results in order.</summary>
    public static TResult[] MapStripes<TResult>(this RunContext run, int length, Func<int, int, TResult> compute) =>
        run.ForLength(length).Map(
            (length + Length - 1) / Length, stripe => compute(stripe * Length, Math.Min(length, (stripe + 1) * Length)));

    /// <summary>Gives each stripe's start and end to an action.</summary>
    public static void ForStripes(this RunContext run, int length, Action<int, int> body) => run.MapStripes(length, (from, to) =>
    {
        body(from, to);
        return true;
    });

    /// <summary>An array of a function's values.</summary>
    public static T[] Tabulate<T>(this RunContext run, int length, Func<int, T> value)
    {
        var values = new T[length];
        run.ForStripes(length, (from, to) =>
        {
            for (int i = from; i < to; i++)
                values[i] = value(i);
        });
        return values;
    }

    /// <summary>The workers that are worth having for one pass over a vector.</summary>
    public static RunContext ForLength(this RunContext run, int length) => length < FewestForThreads * Length ? run.Inner : run;
}
