using NetArchTest.Rules;

namespace Skerry.Tests.Architecture;

/// <summary>The rules of docs/architecture.md, checked on the compiled library.</summary>
public class LayerTests
{
    /// <summary>From the bottom. A folder may use those on earlier lines, and none on its own line, so there can be no cycle.</summary>
    private static readonly string[][] Layers =
    [
        ["Core"],
        ["Compute"],
        ["Reading", "Preparing", "Simulating"],
        ["Factors"],
        ["Results"],
        ["Fitting"],
        ["Sampling"],
        ["Posterior"],
        ["Models"],
        ["Pipeline"],
        ["Runs"],
    ];

    private static readonly string[] FileTypes =
        ["System.IO.File", "System.IO.Directory", "System.IO.FileStream", "System.IO.StreamReader", "System.IO.StreamWriter"];

    private static readonly Types Library = Types.InAssembly(typeof(Table).Assembly);

    public static TheoryData<string> Folders => [.. SourceTypes.All.Select(type => type.Folder).Distinct()];

    [Theory]
    [MemberData(nameof(Folders))]
    public void AFolderUsesOnlyThoseBelowIt(string folder)
    {
        var forbidden = SourceTypes.All.Where(type => type.Folder != folder && Height(type.Layer) >= Height(folder.Split('.')[0]));
        AssertNoUses(type => type.Folder == folder, Names(forbidden));
    }

    [Fact]
    public void RunsKnowsNoModel() => AssertNoUses(type => type.Layer == "Runs", Names(In("Models")));

    [Fact]
    public void OnlyReadingAndRunsTouchFiles() =>
        AssertNoUses(type => type.Layer is not ("Reading" or "Runs" or "Compute"), [.. FileTypes, .. Names(In("Reading"))]);

    [Fact]
    public void OnlyTheReaderOfStandardInputTouchesTheConsole() => AssertNoUses(type => type.Layer != "Reading", ["System.Console"]);

    [Fact]
    public void TheRulesSeeAnArrowWhereThereIsOne()
    {
        Assert.Contains(Uses(type => type.Layer == "Pipeline", Names(In("Models"))), use => use.Contains("ModelStages"));

        // This one is only in the body of a lambda.
        Assert.NotEmpty(Uses(type => type.Name == "Engine", ["Skerry.Fitting.IModelOptions"]));
    }

    [Fact]
    public void EveryTypeIsFoundInAFolder()
    {
        var compiled = typeof(Table).Assembly.GetTypes()
            .Where(type => !type.IsNested && type.Namespace?.Split('.')[0] == "Skerry").Select(type => type.FullName);
        Assert.Empty(compiled.Except(Names(SourceTypes.All)));
    }

    [Fact]
    public void PublicTypesAreInSkerryAndInternalOnesInTheirFoldersNamespace() => Assert.All(SourceTypes.All,
        type => Assert.Equal(type.IsBesidePublic ? "Skerry" : $"Skerry.{type.Folder}", type.Namespace));

    private static int Height(string layer) => Array.FindIndex(Layers, line => line.Contains(layer)) is >= 0 and var height ? height
        : throw new InvalidOperationException($"Give the folder {layer} a place among the layers, here and in docs/architecture.md.");

    private static IEnumerable<SourceType> In(string layer) => SourceTypes.All.Where(type => type.Layer == layer);

    private static string[] Names(IEnumerable<SourceType> types) => [.. types.Select(type => type.FullName)];

    private static void AssertNoUses(Func<SourceType, bool> users, string[] used)
    {
        var uses = Uses(users, used);
        Assert.True(uses.Count == 0, string.Join('\n', uses));
    }

    private static List<string> Uses(Func<SourceType, bool> users, string[] used)
    {
        var names = Names(SourceTypes.All.Where(users)).ToHashSet();
        var result = Library.That().MeetCustomRule(type => names.Contains(type.FullName.Split('/')[0]))
            .ShouldNot().HaveDependencyOnAny(used).GetResult();
        return [.. result.FailingTypes.Select(type => $"{type.FullName}: {type.Explanation}")];
    }
}
