using Terrane.Earth;
using Terrane.Formats;
using Terrane.Tomography;

namespace Terrane.Workbench;

/// <summary>The travel times of the current model.</summary>
/// <param name="path">The residuals of a tomography, which hold every phase as that run traced it; or else a model.</param>
internal sealed class Predictions(string path)
{
    private readonly Latest<IReadOnlyList<Pick>> times = new();

    /// <summary>Picks whose times are the predicted ones, for these paths of one shot and perhaps for others.</summary>
    public IReadOnlyList<Pick> For(IEnumerable<Pick> paths, Coordinates coordinates)
    {
        if (!File.Exists(path))
            return [];
        if (EditableTable.CanSave(path))
            return times.ForFile(path, () => Listed(PickSheet.Read(path, coordinates)));

        List<Pick> wanted = [.. paths.Where(pick => pick.Source != pick.Receiver)];
        return wanted.Count == 0 ? [] : times.For(wanted[0], () => Trace(new(wanted, coordinates) { UsesElevation = true }));
    }

    private static List<Pick> Listed(PickSheet sheet) =>
        sheet.Picks.ConvertAll(pick => pick with { Time = sheet.Number(pick, "predicted_s") });

    /// <summary>A model that does not reach a shot predicts nothing for it.</summary>
    private List<Pick> Trace(PickSet paths) =>
        Attempt.To(() => TravelTimeTomography.Predict(paths, ModelFile.Read(path)))
            ?.Select(fit => fit.Pick with { Time = fit.Predicted }).ToList() ?? [];
}
