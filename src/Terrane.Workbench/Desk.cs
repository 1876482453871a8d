using System.Runtime.CompilerServices;

namespace Terrane.Workbench;

/// <summary>
/// What was opened, and the answers to the page. The page names views and records by their numbers, so no request holds a path.
/// </summary>
/// <param name="title">What was opened, in a few words.</param>
/// <param name="views">At least one.</param>
/// <param name="repeat">What Run does; null if there is nothing to run.</param>
internal sealed class Desk(string title, IReadOnlyList<View> views, Repeat? repeat) : IDisposable
{
    private readonly Lock turn = new();
    private readonly Journal journal = new();
    private readonly Runner runner = new(repeat);

    /// <summary>Serves the page until cancelled.</summary>
    /// <param name="port">Zero for any free one.</param>
    /// <param name="listening">Told the page's address.</param>
    /// <param name="cancellation">Stops the server.</param>
    public void Serve(int port, Action<Uri> listening, CancellationToken cancellation)
    {
        SharedFramework.Require();
        var preparing = Task.Run(Prepare, CancellationToken.None);
        Listen(port, listening, cancellation);
        preparing.Wait(CancellationToken.None);
    }

    public Reply Answer(string name, byte[] body)
    {
        try
        {
            return Route(name, Ask.Parse(body)) is { } answer ? Reply.Json(answer) : Reply.NotFound;
        }
        catch (Exception error)
        {
            var cause = error is AggregateException all ? all.GetBaseException() : error;
            return cause is InputException or IOException or UnauthorizedAccessException
                ? Reply.Text(400, cause.Message)
                : Reply.Text(500, $"This is a fault in Terrane. Please report it with this text:\n{cause}");
        }
    }

    public void Dispose()
    {
        runner.Dispose();
        foreach (var view in views)
            view.Dispose();
    }

    /// <summary>Reads the first record while the browser starts. Any fault shows again when the page asks.</summary>
    private void Prepare()
    {
        byte[] first = """
            {"view": 0, "item": 0, "left": -1e9, "right": 1e9, "top": 0, "bottom": 1, "most": 2000, "rows": 8, "gain": 1}
            """u8.ToArray();
        foreach (string name in (string[])["desk", "items", "show", "traces"])
            Answer(name, first);
    }

    // Compiling this loads ASP.NET Core, which must have been found first.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Listen(int port, Action<Uri> listening, CancellationToken cancellation) =>
        PageServer.Serve(this, port, listening, cancellation);

    private object? Route(string name, Ask ask)
    {
        switch (name)
        {
            case "desk":
                return new { title, views = views.Select(view => new { view.Kind, view.Title }), command = repeat?.Command };
            case "status":
                return runner.Status;
            case "cancel":
                return runner.Cancel();
        }

        lock (turn)
        {
            return name switch
            {
                "items" => new { ViewOf(ask).Items, table = string.Join(" and ", ViewOf(ask).Tables) },
                "show" => ViewOf(ask).Show(ItemOf(ask), ask),
                "traces" => ViewOf(ask).Traces(ItemOf(ask), ask)?.Window(ask),
                "edit" => Changed(() => Edit(ask)),
                "undo" => Changed(journal.Undo),
                "redo" => Changed(journal.Redo),
                "history" => History(null),
                "run" => Run(),
                _ => null,
            };
        }
    }

    private View ViewOf(Ask ask) => views[ask.Index("view", views.Count)];

    private int ItemOf(Ask ask) => ask.Index("item", ViewOf(ask).Items.Count);

    private Place Edit(Ask ask)
    {
        var place = new Place(ask.Index("view", views.Count), ItemOf(ask), ViewOf(ask).TableFor(ask));
        var view = views[place.View];
        journal.Record(place, () => view.Edit(place.Item, ask));
        return place;
    }

    private object Changed(Func<Place?> change) => runner.Status.IsRunning
        ? throw new InputException("The run will replace this table.", "Wait for it, or cancel it.")
        : History(change());

    private object History(Place? place) => new { place, place?.Table, journal.CanUndo, journal.CanRedo };

    private RunStatus Run()
    {
        if (!runner.Status.IsRunning)
        {
            foreach (var view in views)
                view.BeforeRun();
        }

        return runner.Start(succeeded: () =>
        {
            lock (turn)
                journal.Clear();
        });
    }
}
