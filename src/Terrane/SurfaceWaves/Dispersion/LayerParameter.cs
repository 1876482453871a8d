namespace Terrane.SurfaceWaves;

/// <summary>A property of a layer that a sensitivity kernel differentiates by.</summary>
internal enum LayerParameter
{
    /// <summary>Vsv and Vsh together, by the same amount.</summary>
    Vs,

    /// <summary>Vpv and Vph together, by the same amount.</summary>
    Vp,
    Density,

    /// <summary>The layer's thickness, with everything beneath it moving down.</summary>
    Thickness,
    Vsv,
    Vsh,
    Vpv,
    Vph,
    Eta,
}
