using Terrane.Numerics;
using Terrane.Reflection;
using Terrane.Tests.Waveforms;

namespace Terrane.Tests.Clusters;

/// <summary>A flow saves these only when they are long, which no test can afford, so they are tried alone.</summary>
public sealed class SavedMigrationTests
{
    [Fact]
    public void AMigrationGoesOnFromItsSavedBlocksToTheSameBits()
    {
        var section = new Section([.. Enumerable.Range(0, 45).Select(k => Signals.Noise(200, 0.002, k))], 10);
        var store = new SharingTests.Store();
        float[] Migrate(RunContext run) =>
            [.. new KirchhoffMigration(VelocityField.Constant(2000)).Apply(section, run).SelectMany(trace => trace.Samples)];
        float[] expected = Migrate(RunContext.Default.Inner with { Checkpoint = new(store) });

        int blocks = store.Log.Count, lost = store.Saved.Keys.Take(2).Count(key => store.Saved.TryRemove(key, out _));
        var resumed = ThreadRanks.Run(3, RunContext.Default with { Checkpoint = new(store) }, Migrate);
        Assert.All(resumed, image => Assert.Equal(expected, image));
        Assert.Equal((2, blocks + 2), (lost, store.Log.Count));
    }

    [Fact]
    public void AVelocityPickIsPackedWhole()
    {
        VelocityPick pick = new(701, 0.1 + 0.2, 3141.59, 0.73f, IsAutomatic: true);
        Assert.Equal(pick, VelocityPick.Packing.Unpack(VelocityPick.Packing.Pack(pick)));
    }
}
