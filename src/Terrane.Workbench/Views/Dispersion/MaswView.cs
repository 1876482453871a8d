using Terrane.Masw;
using Terrane.SurfaceWaves;

namespace Terrane.Workbench;

/// <summary>Phase velocities on MASW images.</summary>
internal sealed class MaswView(Func<(MaswResult Images, WaveType Wave)> read, string table) : CurveView(table, VelocityKind.Phase)
{
    private readonly Lazy<(MaswResult Images, WaveType Wave)> line = new(read);

    protected override IReadOnlyList<(string Name, WaveType Wave)> Records =>
        [.. line.Value.Images.Soundings.Select(sounding => (sounding.Name, line.Value.Wave))];

    protected override Raster? ImageOf(int item) =>
        line.Value.Images.ImageOf(line.Value.Images.Soundings[item]) is { Frequencies: var x, Velocities: var y } image
            ? new Raster(x.Count, y.Count, x.First, x.Last, y.First, y.Last)
                .With("value", (column, row) => image.Coherence[column * y.Count + row])
            : null;
}
