using System.Text.Json.Nodes;
using Terrane.Inversion;
using Terrane.Tomography;

namespace Terrane.Cli;

/// <summary>What <c>summary.json</c> says of a tomography.</summary>
internal static class TomoSummary
{
    public static JsonObject Describe(TomographyResult result, JsonObject summary)
    {
        summary["picks"] = result.Fits.Count;
        summary["picks_used"] = result.Fits.Count(fit => fit.IsUsed);
        summary["iterations"] = result.Iterations;
        summary["rms_start_s"] = result.StartRms;
        summary["rms_s"] = result.Rms;
        summary["held_out_rms_s"] = result.HeldOutRms;
        summary["held_out_1d_rms_s"] = result.LateralTest?.UniformRms;
        summary["chi2"] = result.Chi2;
        summary["chi2_without_blunders"] = result.TrustedChi2;
        summary["target_chi2"] = result.Problem.Settings.TargetChi2;
        summary["reached_target"] = result.ReachedTarget;
        summary["implied_error_s"] = result.ImpliedError;
        summary["smoothing"] = result.Smoothing;
        summary["roughness"] = result.History[^1].Roughness;
        summary["outliers"] = result.Fits.Count(fit => fit.IsOutlier);
        summary["reciprocal_pairs"] = result.Reciprocals.Count;
        summary["reciprocal_pairs_suspect"] = result.Reciprocals.Count(pair => pair.IsSuspect);
        summary["method"] = TomoOptions.Method.Format(result.Problem.Settings.Method);
        summary["geometry"] = result.Model.Frame.Geometry.ToString().ToLowerInvariant();
        summary["layers"] = result.Model.Layers.Length;
        summary["unknowns"] = result.UnknownCount;
        summary["rms_by_iteration_s"] = result.History.Select(step => step.Rms).ToJson();
        summary["noise_estimated"] = result.Problem.Settings.EstimatesNoise;
        summary["needs_lateral_structure"] = result.LateralTest?.NeedsLateralStructure;
        summary["noise"] = new JsonObject(result.Noise.Select(phase => KeyValuePair.Create(
            phase.Name,
            (JsonNode?)new JsonObject { ["error_s"] = phase.Error, ["factor"] = phase.Factor, ["drift_s"] = phase.Drift })));
        summary["prior"] = new JsonArray([.. result.Prior.OfType<FieldPrior>().Select(field => new JsonObject
        {
            ["name"] = field.Name,
            [field.HasDepth ? "deviation" : "deviation_m"] = field.Deviation,
            ["length_m"] = field.Length,
            ["vertical_length_m"] = field.HasDepth ? field.VerticalLength : null,
            ["smoothness"] = field.Smoothness,
        })]);
        return DescribePicks(result.Fits, summary);
    }

    /// <summary>Adds the misfit of each phase, and how many picks were left out for each reason.</summary>
    public static JsonObject DescribePicks(IReadOnlyList<PickFit> fits, JsonObject summary)
    {
        summary["phases"] = new JsonObject(PhaseMisfit.Of(fits).Select(phase => KeyValuePair.Create(
            phase.Name,
            (JsonNode?)new JsonObject
            {
                ["picks"] = phase.Picks,
                ["picks_used"] = phase.Used.Length,
                ["rms_s"] = phase.Rms,
                ["chi2"] = phase.Chi2,
            })));
        summary["left_out"] = new JsonObject(
            PhaseMisfit.LeftOut(fits).Select(reason => KeyValuePair.Create(reason.Key, (JsonNode?)reason.Value)));
        return summary;
    }
}
