using Terrane.Earth;
using Terrane.Waveforms;

namespace Terrane.Masw;

/// <summary>Reads a tomography's Vp beneath a point of the line.</summary>
internal static class VpColumn
{
    /// <summary>Vp in m/s against depth below the model's own ground; null if the model does not reach the point.</summary>
    public static Func<double, double>? At(VelocityModel model, SurveyPoint point)
    {
        var foot = model.Frame.ToLocal(new Position(point.X, point.Y, 0));
        if (!model.IsLaterallyUniform && !ModelExtent.Of(model).Covers(foot))
            return null;

        double ground = model.Ground.DepthAt(foot.X, foot.Y);
        return depth => model.ValueAt(Field.Vp, foot with { Z = ground + depth });
    }
}
