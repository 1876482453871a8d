namespace Terrane.Earth;

/// <summary>The material at one depth of a <see cref="RadialModel"/>, in SI.</summary>
/// <param name="Depth">Below sea level.</param>
/// <param name="Vp">The P velocity; in an anisotropic layer, that of the equivalent isotropic one.</param>
/// <param name="Vs">The S velocity likewise; 0 in a fluid.</param>
/// <param name="Density">NaN if it is not known.</param>
/// <param name="QMu">The shear quality factor; infinite where shear loses nothing, as in fluids.</param>
/// <param name="QKappa">The bulk quality factor.</param>
internal readonly record struct RadialNode(
    double Depth, double Vp, double Vs, double Density = double.NaN,
    double QMu = double.PositiveInfinity, double QKappa = double.PositiveInfinity)
{
    /// <summary>Of P waves that travel vertically.</summary>
    public double Vpv { get; init; } = Vp;

    /// <summary>Of P waves that travel horizontally.</summary>
    public double Vph { get; init; } = Vp;

    /// <summary>Of S waves that travel horizontally and shake vertically.</summary>
    public double Vsv { get; init; } = Vs;

    /// <summary>Of S waves that travel and shake horizontally.</summary>
    public double Vsh { get; init; } = Vs;

    /// <summary>F / (A − 2L) in Love's moduli, which sets the velocities at angles in between; 1 if isotropic.</summary>
    public double Eta { get; init; } = 1;

    public bool IsFluid => Vs == 0;

    public double Velocity(Wave wave) => wave == Wave.P ? Vp : Vs;

    /// <summary>Linear in everything but Q, where it is the loss 1/Q that is linear.</summary>
    public static RadialNode Lerp(RadialNode a, RadialNode b, double fraction)
    {
        double Mix(double first, double second) => first + fraction * (second - first);
        return new(
            Mix(a.Depth, b.Depth), Mix(a.Vp, b.Vp), Mix(a.Vs, b.Vs), Mix(a.Density, b.Density),
            1 / Mix(1 / a.QMu, 1 / b.QMu), 1 / Mix(1 / a.QKappa, 1 / b.QKappa))
        {
            Vpv = Mix(a.Vpv, b.Vpv),
            Vph = Mix(a.Vph, b.Vph),
            Vsv = Mix(a.Vsv, b.Vsv),
            Vsh = Mix(a.Vsh, b.Vsh),
            Eta = Mix(a.Eta, b.Eta),
        };
    }
}
