namespace Terrane.SurfaceWaves;

/// <summary>A kind of surface wave.</summary>
public enum WaveType
{
    /// <summary>P and SV motion, in the vertical plane of the path. Under water it is also called a Scholte wave.</summary>
    Rayleigh,

    /// <summary>SH motion, across the path.</summary>
    Love,
}

/// <summary>Which velocity of a dispersed wave is meant.</summary>
public enum VelocityKind
{
    /// <summary>c = ω / k, the speed of a crest.</summary>
    Phase,

    /// <summary>U = dω / dk, the speed of the energy.</summary>
    Group,
}
