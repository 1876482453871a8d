using System.Globalization;

namespace Terrane.SurfaceWaves;

/// <summary>One branch of a dispersion diagram.</summary>
/// <param name="Wave">Rayleigh or Love.</param>
/// <param name="Number">0 for the fundamental mode, counting up in order of phase velocity.</param>
public readonly record struct WaveMode(WaveType Wave, int Number = 0)
{
    /// <summary>As in a legend: <c>Rayleigh mode 1</c>.</summary>
    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Wave} mode {Number}");
}
