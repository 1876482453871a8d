namespace Terrane.SurfaceWaves;

/// <summary>What a shear model holds. A plain name is the middle of the corridor, and a half-width is half its range.</summary>
/// <remarks>Checkpoints store these numbers.</remarks>
internal enum ShearField
{
    /// <summary>The isotropic (Voigt) Vs.</summary>
    Vs,
    VsHalfWidth,

    /// <summary>The mean of the ensemble, which is smoother than the middle of its range.</summary>
    VsMean,
    Vsv,
    VsvHalfWidth,
    Vsh,
    VshHalfWidth,

    /// <summary>(Vsh − Vsv) / Vsv.</summary>
    Anisotropy,
    AnisotropyHalfWidth,

    /// <summary>1 where the whole corridor is faster than the reference, −1 where it is slower, and otherwise 0.</summary>
    Persistent,

    /// <summary>From the top of the sediment to the Moho: the mean of the ensemble, and the ends of its corridor.</summary>
    CrustalThickness,
    CrustalThicknessLow,
    CrustalThicknessHigh,
    MohoDepth,

    /// <summary>The mean |residual| / error of the best model.</summary>
    Misfit,

    /// <summary>How many models make the corridor.</summary>
    Models,

    /// <summary>The mean of the maps' path densities.</summary>
    PathDensity,
    Observed,
    Error,

    /// <summary>The velocities of the best model.</summary>
    Predicted,
}

/// <summary>The shapes of the fields.</summary>
internal static class ShearFields
{
    /// <summary>Whether it has a value at each depth.</summary>
    public static bool IsVolume(this ShearField field) => field <= ShearField.Persistent;

    /// <summary>Whether it has a value for each datum.</summary>
    public static bool IsCurve(this ShearField field) => field >= ShearField.Observed;
}
