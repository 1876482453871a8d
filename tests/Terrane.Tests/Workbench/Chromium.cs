using System.Text.Json.Nodes;
using Microsoft.Playwright;

namespace Terrane.Tests.Workbench;

/// <summary>The system's Chromium, started for the first test that wants a page. TERRANE_TEST_BROWSER may name another.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private IPlaywright? driver;
    private IBrowser? browser;

    private static string? Program => Environment.GetEnvironmentVariable("TERRANE_TEST_BROWSER")
        ?? (from folder in (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            from name in new[] { "chromium", "chromium-browser", "google-chrome" }
            select Path.Combine(folder, name)).FirstOrDefault(File.Exists);

    internal async Task<IPage> NewPage()
    {
        Assert.SkipUnless(File.Exists(Program), "Needs Chromium on PATH, or its path in TERRANE_TEST_BROWSER.");
        driver ??= await Playwright.CreateAsync();
        browser ??= await driver.Chromium.LaunchAsync(new()
        {
            ExecutablePath = Program,
            Args = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"],
        });
        var page = await browser.NewPageAsync(new() { ViewportSize = new() { Width = 1100, Height = 700 } });
        page.SetDefaultTimeout(120_000);
        return page;
    }

    public async ValueTask DisposeAsync()
    {
        if (browser is not null)
            await browser.CloseAsync();
        driver?.Dispose();
    }
}

/// <summary>What a person does on the page.</summary>
internal static class Gestures
{
    public static async Task Open(this IPage page, Opened bench)
    {
        await page.GotoAsync(bench.Address.ToString());
        await page.Locator("#run").WaitForAsync();
        await page.Settle();
    }

    /// <summary>Waits until every edit is saved and drawn, and requires that none failed.</summary>
    public static async Task Settle(this IPage page)
    {
        await page.Locator("body:not(.busy)").WaitForAsync();
        await page.EvaluateAsync("() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))");
        Assert.Empty(await page.Locator("#message.error").AllTextContentsAsync());
    }

    /// <summary>Drags between two places, given in the values of a plot's axes.</summary>
    public static async Task Drag(this IPage page, string plot, (double X, double Y) from, (double X, double Y) to)
    {
        await page.Point(plot, from);
        await page.Mouse.DownAsync();
        await page.Point(plot, to);
        await page.Mouse.UpAsync();
        await page.Settle();
    }

    public static async Task Press(this IPage page, params string[] keys)
    {
        foreach (string key in keys)
            await page.Keyboard.PressAsync(key);
        await page.Settle();
    }

    public static async Task Run(this IPage page)
    {
        await page.ClickAsync("#run");
        await page.Locator("#stage", new() { HasTextRegex = new("^Run ") }).WaitForAsync();
        await page.Settle();
    }

    private static async Task Point(this IPage page, string plot, (double X, double Y) at)
    {
        var canvas = page.GetByLabel(plot, new() { Exact = true });
        var (box, axes) = ((await canvas.BoundingBoxAsync())!, JsonNode.Parse((await canvas.GetAttributeAsync("data-axes"))!)!);
        await page.Mouse.MoveAsync(box.X + Pixel(axes[0]!, at.X), box.Y + Pixel(axes[1]!, at.Y));

        static float Pixel(JsonNode axis, double value) => (float)double.Lerp(
            (double)axis["start"]!, (double)axis["end"]!,
            (value - (double)axis["from"]!) / ((double)axis["to"]! - (double)axis["from"]!));
    }
}
