using System.Text.Json.Nodes;
using Terrane.Earth;
using Terrane.Formats;

namespace Terrane.Cli;

internal sealed partial class ModelKind : IFileKind
{
    public string Name => "velocity models";

    public int Order => 30;

    public IEnumerable<Setting> InfoOptions => VolumeFacts.Options;

    public IEnumerable<Setting> ConvertOptions => [.. ModelExport.Options, CrsOption.Crs];

    public bool Recognises(string path) => ModelFile.FormatOf(path) is not null;

    public void Describe(string path, FileFacts facts, Invocation run)
    {
        var stored = ModelFile.Load(path, run.Warn);
        var (model, length) = stored;
        var extent = ModelExtent.Of(model);
        Position[] corners = model.IsLaterallyUniform ? [] : [model.Frame.ToWorld(extent.Low), model.Frame.ToWorld(extent.High)];
        string[] fields = [.. model.Layers.SelectMany(layer => ModelFields.InOrder(layer.Fields)).Select(field => field.Key)
            .Distinct()];
        facts.Add("format", ModelFile.FormatOf(path))
            .Add("geometry", model.IsLaterallyUniform ? "1-D" : model.Frame.Geometry.ToString().ToLowerInvariant())
            .Add(CrsOption.SummaryKey, stored.System?.ToString())
            .Add("layers", model.Layers.Length)
            .Add("water", model.FirstRock > 0, model.FirstRock > 0 ? "layer 1" : "")
            .Add("floating_reflectors", model.Reflectors.Length, model.Reflectors.Length > 0 ? null : "")
            .Add("nodes", model.Layers.Sum(layer => layer.Grid.Count))
            .Add("fields", new JsonArray([.. fields.Select(field => (JsonNode)field)]))
            .AddExtent(corners, new(model.Frame.Coordinates, length));
        if (model.IsLaterallyUniform)
            facts.AddRange("depth", length, DepthProfile.NodesOf(model).Select(node => node.Depth));
        foreach (string field in fields.Where(field => facts.WithStatistics || field is Field.Vp or Field.Vs))
            facts.AddRange(field, ModelFields.UnitOf(field, length), model.Layers.SelectMany(layer => ValuesOf(layer, field)));

        foreach (var (index, layer) in facts.WithStatistics && model.Layers.Length > 1 ? model.Layers.Index() : [])
        {
            string wave = Field.Of(layer.IsWater ? Wave.P : model.MainWave);
            facts.AddRange($"layer_{index + 1}_top", length, model.Boundaries[index].Depths)
                .AddRange($"layer_{index + 1}_{wave}", length.PerSecond, ValuesOf(layer, wave));
        }

        VolumeFacts.Add(facts, model, length, run.Settings);
    }

    public void Convert(IReadOnlyList<string> paths, Invocation run)
    {
        if (paths.Count > 1)
            throw new InputException("Models cannot be merged.", "Convert one at a time.", paths[1]);
        var stored = ModelFile.Load(paths[0], run.Warn);
        var (model, length) = stored;
        if (ModelExport.IsWanted(run))
            new ModelExport(stored, run).Write();
        else if (!Model96File.IsExtension(run.OutputFile))
            ModelFile.Write(run.OutputFile, model, length, CrsOption.Take(run, model.Frame.Coordinates, []) ?? stored.System);
        else if (model.IsLaterallyUniform && !NetCdfFile.Recognises(paths[0]))
            Model96File.Write(run.OutputFile, LayerFile.Read(paths[0], run.Warn), run.Warn);
        else
            Model96File.Write(run.OutputFile, LayerFile.Of(model, length), run.Warn);

        if (model.IsLaterallyUniform && !Model96File.IsExtension(run.OutputFile))
            WarnOfExtras(paths[0], run);
    }

    private static void WarnOfExtras(string path, Invocation run)
    {
        if (File.Exists(path) && (Model96File.Recognises(path) || ModelTable.Recognises(path))
            && Attempt.To(() => ProfileTable.Read(path))?.Extras().ToList() is [_, ..] extras)
        {
            run.Warn($"The output holds only velocities, without the model's {string.Join(" and ", extras)}. "
                + "Write .mod to keep more, or give other commands the original file.");
        }
    }

    private static IEnumerable<double> ValuesOf(Layer layer, string field) => layer.Fields.TryGetValue(field, out float[]? values)
        ? [NumberText.Widen(values.Min()), NumberText.Widen(values.Max())]
        : [];
}
