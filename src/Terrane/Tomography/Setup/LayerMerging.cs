using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Traveltimes;

namespace Terrane.Tomography;

/// <summary>Decides whether the layers of a starting model may be made one smooth layer, which is quicker to invert.</summary>
internal static class LayerMerging
{
    private const int MostPicks = 200;

    /// <summary>A change of the start's times by less than this part of them is taken up by the first iteration.</summary>
    private const double Harmless = 0.003;

    /// <summary>Whether no phase needs a boundary, and the user holds none.</summary>
    public static bool IsAllowed(Survey survey, TomographySettings settings) =>
        survey.Phases.All(phase => phase.Kind is PhaseKind.First or PhaseKind.Float)
        && settings.HeldLayers.Count + settings.HeldBoundaries.Count == 0;

    /// <summary>Whether merging keeps the times through a layered start. It does not where waves run along its jumps.</summary>
    public static bool KeepsTimes(
        Survey survey, VelocityModel layered, VelocityModel merged, GridDesign design, EikonalMethod solver, RunContext run)
    {
        Observation[] sample = [.. Statistics.Selection(survey.Local, MostPicks)];
        if (sample.Length == 0 || layered.Layers.Length == merged.Layers.Length)
            return true;

        var grid = design.OneDimensional().PropagationGrid();
        double tolerance = 1e-3 * grid.Finest / merged.Layers[^1].Velocity(merged.MainWave)!.Average();
        var predictor = new Predictor(sample, grid, solver, _ => tolerance, run.Local);
        var changes =
            predictor.Predict(layered, run.Local).Zip(predictor.Predict(merged, run.Local), (a, b) => b.Time / a.Time - 1);
        return !(Statistics.Rms(changes.Where(double.IsFinite)) > Harmless);
    }
}
