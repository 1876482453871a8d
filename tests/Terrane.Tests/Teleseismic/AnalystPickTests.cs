using Terrane.Formats;
using Terrane.Numerics;
using Terrane.Teleseismic;
using static Terrane.Tests.Teleseismic.SyntheticArray;

namespace Terrane.Tests.Teleseismic;

public sealed class AnalystPickTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("arrival")]
    [InlineData("time_s")]
    [InlineData("residual_s")]
    public void PicksThatAreAllLateAgreeButForABlunder(string column)
    {
        var quake = Event((station, time) => Pulse(time - Delay(station)));
        var result = AdaptiveStacking.Run([quake], new(), RunContext.Default);
        var rows = quake.Recordings.Select((recording, station) =>
        {
            double residual = 0.8 + Delay(station) + (station == 7 ? 0.5 : 0), time = recording.Path!.Time + residual;
            object value = column == "arrival" ? quake.Origin.Time!.Value + time : column == "time_s" ? time : residual;
            return FormattableString.Invariant($"XX.{recording.Station},P,{value}\n");
        });
        string path = scratch.Write("picks.csv", $"station,phase,{column}\n{string.Concat(rows)}");

        var pairs = AnalystComparison.Of(result, AnalystPickFile.Read(path, "P", isOneEvent: true));
        Assert.Equal(Stations, pairs.Count);
        Assert.All(pairs, pair => Assert.Equal(pair.Station == Code(7) ? 0.5 : 0, pair.Difference, 0.01));
    }
}
