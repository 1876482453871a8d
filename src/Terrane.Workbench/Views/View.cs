namespace Terrane.Workbench;

/// <summary>
/// One tab of the page: a list of records, what to draw for each, and the edits to it. Data are read when they are first
/// wanted, and tables every time, so that they may also be changed in a spreadsheet. Calls come one at a time.
/// </summary>
/// <param name="kind">Which of the page's modules draws it.</param>
/// <param name="title">The name of its tab.</param>
internal abstract class View(string kind, string title) : IDisposable
{
    public string Kind => kind;

    public string Title { get; set; } = title;

    public abstract IReadOnlyList<string> Items { get; }

    /// <summary>Where edits go.</summary>
    public virtual IReadOnlyList<string> Tables => [];

    /// <summary>Everything that the page draws for a record, except its traces.</summary>
    public abstract object Show(int item, Ask ask);

    /// <summary>The traces of a record, of which the page asks for what is in sight.</summary>
    public virtual TracePanel? Traces(int item, Ask ask) => null;

    /// <summary>The table that an edit will change.</summary>
    public virtual string TableFor(Ask ask) =>
        Tables is [var only] ? only : throw new InputException("This view has nothing to edit.", "Choose another.");

    /// <summary>Changes the table, and saves it.</summary>
    public virtual void Edit(int item, Ask ask)
    {
    }

    public virtual void BeforeRun()
    {
    }

    public virtual void Dispose()
    {
    }
}
