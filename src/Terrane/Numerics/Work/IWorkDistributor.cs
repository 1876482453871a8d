namespace Terrane.Numerics;

/// <summary>
/// Spreads work within one process. Items are independent and results come back in item order, so that sums over them do
/// not depend on how many workers there are.
/// </summary>
internal interface IWorkDistributor
{
    /// <summary>How many items can be in progress at once.</summary>
    int Workers { get; }

    /// <summary>Computes items 0 to <paramref name="count"/> − 1. Each worker makes one workspace, and reuses it.</summary>
    TResult[] Map<TWorkspace, TResult>(
        int count, Func<TWorkspace> workspace, Func<int, TWorkspace, TResult> compute, CancellationToken cancellation);
}
