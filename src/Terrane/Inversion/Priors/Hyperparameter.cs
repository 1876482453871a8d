namespace Terrane.Inversion;

/// <summary>
/// A number that shapes a prior or a noise model, usually a logarithm, and what is believed of it before the data.
/// </summary>
/// <param name="Mean">The centre of its normal hyperprior.</param>
/// <param name="Spread">That hyperprior's deviation; 0 fixes it.</param>
/// <param name="Least">Its lower bound.</param>
/// <param name="Most">Its upper bound.</param>
internal sealed record Hyperparameter(
    double Mean, double Spread, double Least = double.NegativeInfinity, double Most = double.PositiveInfinity)
{
    /// <summary>The logarithm of a positive number, which is within a factor of a typical value two times in three.</summary>
    public static Hyperparameter Log(double typical, double factor, double least = 0, double most = double.PositiveInfinity) =>
        new(Math.Log(typical), Math.Log(factor), Math.Log(least), Math.Log(most));

    public double Bounded(double value) => Spread > 0 ? Math.Clamp(value, Least, Most) : Mean;
}
