using Terrane.Earth;
using Terrane.Numerics;

namespace Terrane.Tomography;

/// <summary>Travel-time tomography along a profile, in a volume or on the sphere.</summary>
public static class TravelTimeTomography
{
    /// <summary>Finds the most probable velocity model for some picks, and its 90% range.</summary>
    /// <param name="picks">The picks.</param>
    /// <param name="settings">The choices; null to make them all from the data.</param>
    /// <param name="progress">Told of each iteration.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The picks or the settings cannot be used.</exception>
    public static TomographyResult Invert(
        PickSet picks,
        TomographySettings? settings = null,
        IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellation = default) =>
        Invert(picks, settings ?? new(), RunContext.Of(settings?.Threads, progress, cancellation));

    /// <summary>Computes the time of every pick through a model. The picks need no times of their own.</summary>
    /// <param name="picks">The picks.</param>
    /// <param name="model">The model.</param>
    /// <param name="settings">The phases, topography and solver. Its spacings are those of the grid on which rays are first
    /// found.</param>
    /// <param name="progress">Told of the work.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="InputException">The picks, the model or the settings cannot be used.</exception>
    public static IReadOnlyList<PickFit> Predict(
        PickSet picks,
        VelocityModel model,
        TomographySettings? settings = null,
        IProgress<ProgressUpdate>? progress = null,
        CancellationToken cancellation = default)
    {
        var run = RunContext.Of(settings?.Threads, progress, cancellation);
        return ForwardResult.Of(picks, model, settings ?? new(), run).Fits;
    }

    internal static TomographyResult Invert(PickSet picks, TomographySettings settings, RunContext run)
    {
        var warnings = new List<string>();
        run.Report("Inverting", 0, "fitting a starting model");

        // A run that was begun with its errors as stated ends so, whatever the default has since become.
        bool wasStated = run.Recall(run.Checkpoint?.Peek(TravelTimeInversion.StatedKey)) is not null;
        var problem = Problem.Prepare(picks, wasStated ? settings with { KeepsErrors = true } : settings, run, warnings.Add);
        if (problem.Settings.EstimatesNoise)
            run.Checkpoint?.Next(TravelTimeInversion.StatedKey);
        if (!problem.Survey.HasTimes && problem.Settings.MaxIterations > 0)
        {
            throw new InputException(
                "The picks have no times.",
                "Add a time_s column. To try out a planned survey, give --model, --error and --iterations 0.",
                picks.Picks[0].Origin?.File);
        }

        MemoryCheck.Require(problem, run);
        return new(Solution.Of(problem, run), warnings, run);
    }
}
