using System.Diagnostics;
using System.Net;
using Terrane.Formats;
using Trace = Terrane.Waveforms.Trace;

namespace Terrane.Tests.Workbench;

public sealed class GuardTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void OnlyThePageItselfIsAnswered()
    {
        string picks = scratch.PathOf("picks.csv");
        using var bench = new Opened(Surveys.Refraction(scratch), "--picks", picks);
        Assert.Equal("127.0.0.1", bench.Address.Host);
        Assert.Matches("^/[0-9a-f]{32}/$", bench.Address.AbsolutePath);

        Uri bare = new(bench.Address, "/"), guessed = new(bench.Address, $"/{new string('0', 32)}/");
        Assert.Equal(HttpStatusCode.Forbidden, Opened.Send(new(HttpMethod.Get, bare)).Status);
        Assert.Equal(HttpStatusCode.Forbidden, Edit(bare));
        Assert.Equal(HttpStatusCode.Forbidden, Edit(guessed));
        Assert.Equal(HttpStatusCode.Forbidden, Edit(bench.Address, ("Host", $"example.org:{bench.Address.Port}")));
        Assert.Equal(HttpStatusCode.Forbidden, Edit(bench.Address, ("Origin", "http://example.org")));
        Assert.Equal(HttpStatusCode.Forbidden, Edit(bench.Address, ("Origin", "null")));
        Assert.False(File.Exists(picks));

        Assert.Equal(HttpStatusCode.OK, Edit(bench.Address, ("Origin", $"http://{bench.Address.Authority}")));
        Assert.Single(Surveys.Rows(picks));

        static HttpStatusCode Edit(Uri address, params (string Name, string Value)[] headers)
        {
            var request = Opened.Request(address, "edit", new { changes = new[] { new { trace = 5, time = 0.02 } } });
            foreach (var (name, value) in headers)
                request.Headers.TryAddWithoutValidation(name, value);
            return Opened.Send(request).Status;
        }
    }

    [Fact]
    public void NoFileIsServed()
    {
        string outside = scratch.Write("outside.txt", "not for the page"), folder = scratch.PathOf("records");
        Directory.CreateDirectory(folder);
        File.Move(Surveys.Refraction(scratch), Path.Combine(folder, "shots.sgy"));
        using var bench = new Opened(folder, "--picks", Path.Combine(folder, "picks.csv"));
        Assert.Equal(HttpStatusCode.OK, Get("main.js").Status);
        Assert.All(["../outside.txt", "..%2Foutside.txt", "%2e%2e/outside.txt", outside, "shots.sgy"], path =>
        {
            var (status, text) = Get(path);
            Assert.True(status is HttpStatusCode.Forbidden or HttpStatusCode.NotFound, $"{path} gave {status}.");
            Assert.DoesNotContain("not for the page", text);
        });
        bench.Refuses("out of range", "show", new { item = 3 });
        bench.Refuses("out of range", "show", new { view = "../outside.txt" });

        (HttpStatusCode Status, string Text) Get(string path) => Opened.Send(new(
            HttpMethod.Get,
            new Uri(bench.Address + path, new UriCreationOptions { DangerousDisablePathAndQueryCanonicalization = true })));
    }

    [Fact]
    public void ALargeGatherIsSentOnlyAsFarAsItIsSeen()
    {
        // One sample of each trace is a spike, which must survive however few rows are asked for.
        string file = Surveys.Write(scratch, "large.sgy", Enumerable.Range(1, 1000).Select(channel =>
            new Trace(new float[4000], 0.001).Edited(samples => samples[2001] = 1).Placed(new(0), new(channel))));
        using var bench = new Opened(file, "--picks", scratch.PathOf("picks.csv"));
        var window = bench.Ask("traces", new { left = 1, right = 1000, top = 0, bottom = 4, most = 250, rows = 101, gain = 1 });
        byte[] samples = Convert.FromBase64String((string)window["samples"]!);
        Assert.Equal(250 * 101, samples.Length);
        Assert.All(samples.Chunk(101), column => Assert.Equal(50, Array.FindIndex(column, value => value > 0)));
    }

    [Fact]
    public async Task KillingTheServerLosesNoSavedPick()
    {
        string picks = scratch.PathOf("picks.csv"), tool = Path.Combine(AppContext.BaseDirectory, "Terrane.Cli.dll");
        using var server = Process.Start(new ProcessStartInfo(
            "dotnet", [tool, "open", Surveys.Refraction(scratch), "--picks", picks, "--no-browser", "--quiet"])
        { RedirectStandardOutput = true })!;
        int saved = 0;
        try
        {
            var address = new Uri((await server.StandardOutput.ReadLineAsync(TestContext.Current.CancellationToken))!);
            var editing = Task.Run(() =>
            {
                object Next() => new { changes = new[] { new { trace = 5, time = 0.02, phase = $"p{saved}" } } };
                while (Opened.Send(Opened.Request(address, "edit", Next())).Status == HttpStatusCode.OK)
                    Interlocked.Increment(ref saved);
            }, TestContext.Current.CancellationToken);
            while (Volatile.Read(ref saved) < 20 && !editing.IsCompleted)
                await Task.Delay(1, TestContext.Current.CancellationToken);
            server.Kill();
            await Assert.ThrowsAnyAsync<Exception>(() => editing);
        }
        finally
        {
            server.Kill();
            await server.WaitForExitAsync(TestContext.Current.CancellationToken);
        }

        Assert.InRange(saved, 20, int.MaxValue);
        Assert.Equal(
            Enumerable.Range(0, saved).Select(k => $"p{k}"), PickFile.Read(picks).Picks.Take(saved).Select(pick => pick.Phase));
    }

    [Fact]
    public void OtherCommandsDoNotNeedTheWebServer() => Assert.DoesNotContain(
        "AspNetCore", File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Terrane.Cli.runtimeconfig.json")));

    [Fact]
    public void WhatCannotBeShownOrEditedIsRefused()
    {
        string records = Surveys.Refraction(scratch);
        TerraneCommand.Run("open", scratch.Write("notes.txt", "words")).Refused("does not show");
        TerraneCommand.Run("open", records, "--picks", records).Refused("table of their own");
        TerraneCommand.Run("open", records, "-o", scratch.PathOf("stack.sgy")).Refused("no flow");
    }
}
