using Terrane.Earth;
using Terrane.Formats;
using Terrane.Synthetics;
using static Terrane.Tests.Tomography.Surveys;

namespace Terrane.Tests.Tomography;

public class LayeredStartTests
{
    [Fact]
    public void ABoundaryThatRaysOnlyCrossStaysPutWhileThePickedOnesAreFound()
    {
        string folder = Checkout.Shared("data/traveltime/zelt-crustal-synthetic");
        var result = Invert(PickFile.Read(Path.Combine(folder, "tx.in")), new()
        {
            StartingModel = ModelFile.Read(Path.Combine(folder, "v_start.in")),
            Phases = Meanings("1=turn:1-2 2=reflect:2 3=reflect:3 4=head:4"),
            TargetChi2 = 1,
        });

        var truth = ModelFile.Read(Path.Combine(folder, "v_true.in"));
        Assert.InRange(result.Chi2, 0.9, 1.05);
        Assert.All(result.Model.Boundaries[1].Depths, depth => Assert.Equal(10e3, depth, 1e3));
        Assert.InRange(Recovery.DepthRms(result.Model.Boundaries[2], truth.Boundaries[2]), 0, 1e3);
        Assert.InRange(Recovery.DepthRms(result.Model.Boundaries[3], truth.Boundaries[3]), 0, 1e3);
    }

    [Fact]
    public void TheUniformStartOfALineWithBasinsAndARootIsNotDraggedSlow()
    {
        var survey = TransectSurvey.Make(1, OneThread, keepEvery: 23);
        var start = Invert(survey.Picks, new() { Topography = survey.Topography, MaxIterations = 0 });

        Assert.InRange(start.Rms, 0, 0.6);
        Assert.Equal(6100, start.Model.VpAt(new(100e3, 0, 12e3)), 200.0);
        Assert.InRange(start.Model.Boundaries[^2].Depths[0], 27e3, 33e3);
    }

    [Fact]
    public void GivenReflectorsFloatWhenAPhaseSaysSoAndTheBoundariesComeFromThePicks()
    {
        string folder = Checkout.Shared("data/traveltime/zelt-crustal-real");
        var reflectors = SurfaceFile.Read(Path.Combine(folder, "f.in"), Unit.Kilometre, Coordinates.Cartesian, null);
        var result = Invert(PickFile.Read(Path.Combine(folder, "tx.in")), new()
        {
            Phases = Meanings("1=Pg 2=PiP 3=PmP 5=Pn 4=float:1,float:2,float:3,float:5 6=float:4"),
            Reflectors = [.. reflectors.Select(surface => surface.Points)],
        });

        Assert.Equal((3, 6), (result.Model.Layers.Length, result.Model.Reflectors.Length));
        Assert.Equal(1786, result.Fits.Count(fit => fit.IsUsed));
        Assert.InRange(result.Rms, 0.03, 0.08);
        Assert.InRange(result.Model.VpAt(new(180e3, 0, 40e3)), 7600, 8300);
    }
}
