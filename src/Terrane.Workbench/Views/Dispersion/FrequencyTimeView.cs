using Terrane.Earth;
using Terrane.SurfaceWaves;

namespace Terrane.Workbench;

/// <summary>Group velocities on frequency-time diagrams.</summary>
internal sealed class FrequencyTimeView(Func<(IReadOnlyList<WaveTrain> Trains, MeasureSettings Settings)> read, string table)
    : CurveView(table, VelocityKind.Group)
{
    private const int Velocities = 300;

    private readonly Lazy<(IReadOnlyList<WaveTrain> Trains, MeasureSettings Settings)> records = new(read);

    protected override IReadOnlyList<(string Name, WaveType Wave)> Records =>
        [.. records.Value.Trains.Select(train => (train.Name, train.Wave))];

    protected override Raster? ImageOf(int item)
    {
        var (train, settings) = (records.Value.Trains[item], records.Value.Settings);
        var bank = new FilterBank(train, settings);
        if (bank.Periods.Length < 2 || !train.CoversArrivals(settings))
            return null;

        var (slowest, fastest) = settings.VelocityRange(train.Distance);
        double[] times = [.. Axis.Even(slowest, fastest, Velocities).Nodes.Select(velocity => train.Distance / velocity)];
        double[][] envelopes = [.. bank.Periods.Select((_, filter) => bank.Envelope(bank.Spectrum, filter, times))];
        return new Raster(envelopes.Length, Velocities, bank.Periods[0], bank.Periods[^1], slowest, fastest)
            .With("value", (column, row) => envelopes[column][row]);
    }
}
