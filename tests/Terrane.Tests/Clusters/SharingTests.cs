using System.Collections.Concurrent;
using CsCheck;
using Terrane.Cli;
using Terrane.Earth;
using Terrane.Numerics;
using Terrane.Tomography;
using Terrane.Traveltimes;
using static Terrane.Tests.Tomography.Surveys;

namespace Terrane.Tests.Clusters;

/// <summary>Sharing and saving work, within one process.</summary>
public sealed class SharingTests
{
    private static readonly Packing<double[]> Numbers = Packing.Values<double>();

    [Fact]
    public void EachItemIsComputedOnceAndReachesEveryRank() => Gen.Select(Gen.Int[1, 5], Gen.Int[1, 3], Gen.Int[0, 40]).Holds(
        layout =>
        {
            var (ranks, threads, count) = layout;
            int computed = 0;
            double[] Compute(int item, int _)
            {
                Interlocked.Increment(ref computed);
                return [item, new RandomStream(1, item).Normal()];
            }

            var (store, expected) = (new Store(), Enumerable.Range(0, count).Select(item => Compute(item, 0)).ToArray());
            double[][][] Run() => ThreadRanks.Run(ranks, new(new ThreadDistributor(threads)) { Checkpoint = new(store) }, run =>
                run.Share("items", null, count, Numbers).Stream(2, () => 0, Compute).ToArray());
            Assert.All(Run(), results => Assert.Equal(expected, results));

            int lost = store.Saved.Keys.Where((_, i) => i % 3 == 0).Count(key => store.Saved.TryRemove(key, out _));
            ranks = 6 - ranks;
            Assert.All(Run(), results => Assert.Equal(expected, results));
            Assert.Equal(2 * count + lost, computed);
        },
        cases: 20);

    [Fact]
    public void ARankWithALongItemLeavesTheRestToOthers()
    {
        using var rest = new CountdownEvent(19);
        double[] Compute(int item)
        {
            if (item == 0)
                return [rest.Wait(TimeSpan.FromMinutes(1)) ? 1 : 0];
            rest.Signal();
            return [1];
        }

        var results = ThreadRanks.Run(3, OneThread, run => run.Share("items", null, 20, Numbers).Map(Compute));
        Assert.Equal(20, results[2].Sum(done => done[0]));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void AFailingItemEndsEveryRank(int failing)
    {
        using var started = new ManualResetEventSlim();
        double[] Compute(int rank)
        {
            if (rank != failing)
                return [started.Wait(TimeSpan.FromMinutes(1)) ? 1 : 0];
            started.Set();
            throw new InputException("Bad.", "Mend it.");
        }

        Assert.Throws<InputException>(() =>
            ThreadRanks.Run(3, OneThread, run => run.Share("items", null, 50, Numbers).Map(_ => Compute(run.Ranks.Rank))));
    }

    [Fact]
    public void RaysAreDividedSoThatNoOtherCutWouldFinishSooner() => Gen.Int[0, 1_000_000].Holds(
        seed =>
        {
            var random = new RandomStream(seed);
            RayRequest[] requests =
                [.. Enumerable.Range(0, 900).Select(i => new RayRequest(new(i % 9, 0, 0), new(i, 0, 0), Phase.First, 1))];
            var plan = new RayPlan(requests, [.. requests.Select(_ => new Route(default))], 4, 1, null);
            foreach (long[] ticks in new[] { plan.ParcelTicks, plan.SolveTicks })
                Array.ConvertAll(ticks, _ => 1L + random.Below(1000)).CopyTo(ticks, 0);

            long Cost(Range share) => plan.ParcelTicks[share].Sum()
                + plan.Parcels[share].Select(parcel => parcel.Bundle).Distinct().Sum(bundle => plan.SolveTicks[bundle]);
            int count = plan.Parcels.Length;
            var cuts = from a in Enumerable.Range(0, count + 1)
                       from b in Enumerable.Range(a, count + 1 - a)
                       select new[] { 0..a, a..b, b..count };
            Assert.Equal(plan.Parcels, plan.Divide(3).SelectMany(share => plan.Parcels[share]));
            Assert.Equal(cuts.Min(cut => cut.Max(Cost)), plan.Divide(3).Max(Cost));
        },
        cases: 10);

    /// <summary>Teleseisms are grouped across ranks, and relocation changes the plan of rays at every step.</summary>
    [Theory]
    [InlineData(TomographyMethod.Regularised)]
    [InlineData(TomographyMethod.Subspace)]
    [InlineData(TomographyMethod.BackProjection)]
    public void AnInversionGoesOnFromEveryIterationWithAnyRanksToTheSameBits(TomographyMethod method)
    {
        static Position[] Round(int count, double radius, double depth) => [.. Enumerable.Range(1, count)
            .Select(i => new GeoPoint(-37, 175).Travel(137.5 * i, radius * Math.Sqrt((double)i / count)))
            .Select(place => new Position(place.Longitude, place.Latitude, depth))];
        static double Local(Position a, Position b) =>
            new Metric(true).Chord(new SphereFrame(175).ToLocal(a), new SphereFrame(175).ToLocal(b)).Length
            / (5800 + 400 * (b.X - 175));
        var picks = Between(Round(10, 0.4, 12e3), Round(18, 0.5, 0), Local, 0.03, "P")
            .And(Between(Round(4, 80, 50e3), Round(18, 0.5, 0), (_, b) => 0.2 * (175 - b.X), 0.03, "P").AsRelative());
        var settings =
            new TomographySettings { Method = method, Relocate = true, Spacing = 12e3, MaxDepth = 50e3, MaxIterations = 3 };
        var problem = Problem.Prepare(new(picks.Picks, Coordinates.Geographic), settings, OneThread, _ => { });
        double[] Invert(RunContext run)
        {
            var result = new TomographyResult(Solution.Of(problem, run), [], run);
            var nodes = result.Model.Layers.SelectMany(layer => layer.Fields.Values).SelectMany(field => field);
            return [.. nodes, .. result.Fits.Select(fit => fit.Predicted), .. result.History.Select(step => step.Chi2)];
        }

        var whole = new Store();
        double[] expected = Invert(OneThread with { Checkpoint = new(whole) });
        Assert.InRange(whole.Log.Count, 2, 12);
        for (int index = 0; index < whole.Log.Count; index++)
        {
            var cut = new Store();
            foreach (var (key, state) in whole.Log.Take(index + 1))
                cut.Saved[key] = state;
            var results = ThreadRanks.Run(3 - index % 3, new(new ThreadDistributor(2)) { Checkpoint = new(cut) }, Invert);
            Assert.All(results, result => Assert.Equal(expected, result));
            Assert.Equal(whole.Log.Count - index - 1, cut.Log.Count);
        }
    }

    [Fact]
    public void ProbesGiveTheSameResolutionOnRanks()
    {
        var finished = FinishedRun.Of(Invert(GradientLine(), new() { MaxIterations = 1 }));
        double Trace(RunContext run) => new LinearAppraisal(finished, 1, run).Resolution(8, 1).Trace;
        Assert.Equal(Trace(RunContext.Default), ThreadRanks.Run(2, OneThread, Trace)[1]);
    }

    [Fact]
    public void ACheckpointCutOrDamagedAnywhereKeepsTheRecordsBeforeThatPoint()
    {
        using var scratch = new Scratch();
        string path = scratch.PathOf("saved");
        byte[][] states = [[1, 2, 3], [], [.. "a longer state"u8]];
        List<long> ends = [];
        foreach (var (number, state) in states.Index())
        {
            using (var file = new CheckpointFile(path))
                file.Append($"{number}", state);
            ends.Add(new FileInfo(path).Length);
        }

        byte[] whole = File.ReadAllBytes(path);
        const int VersionAt = 20;
        for (int at = 0; at < whole.Length; at++)
        {
            byte[] flipped = [.. whole];
            flipped[at] ^= 0x55;
            foreach (byte[] damaged in at is >= VersionAt and < VersionAt + 4 ? [whole[..at]] : new[] { whole[..at], flipped })
            {
                using (var file = new CheckpointFile(scratch.Write("saved", damaged)))
                    file.Append("next", [9]);
                using var again = new CheckpointFile(path);
                Assert.Equal([9], again.Read("next"));
                Assert.All(states.Index(), one =>
                    Assert.Equal(ends[one.Index] <= at ? one.Item : null, again.Read($"{one.Index}")));
            }
        }

        whole[VersionAt] = 2;
        Assert.Contains("version", Assert.Throws<InputException>(() => new CheckpointFile(scratch.Write("saved", whole))).Cause);
    }

    internal sealed class Store : ICheckpointStore
    {
        public ConcurrentDictionary<string, byte[]> Saved { get; } = [];

        public ConcurrentQueue<(string Key, byte[] State)> Log { get; } = [];

        public byte[]? Load(string key) => Saved.GetValueOrDefault(key);

        public void Save(string key, byte[] state) => Log.Enqueue((key, Saved[key] = state));
    }
}
