using System.Reflection;
using NetArchTest.Rules;

namespace Skerry.Tests.Architecture;

public class ReportIndependenceTests
{
    [Fact]
    public void TheReportSpellsNoModelsName()
    {
        var names = typeof(Table).Assembly.GetExportedTypes()
            .Select(type => type.GetCustomAttribute<ModelAttribute>()?.Name).OfType<string>().ToList();
        Assert.NotEmpty(names);
        Assert.Empty(
            from file in SourceTypes.Files("src/Skerry.Report")
            from name in names
            where file.Text.Contains($"\"{name}\"", StringComparison.Ordinal)
            select $"{file.Path} has {name}");
    }

    [Fact]
    public void TheReportUsesNoModelAndNoSampler()
    {
        string[] forbidden =
            [.. SourceTypes.All.Where(type => type.Layer is "Models" or "Pipeline" or "Sampling").Select(type => type.FullName)];
        var result = Types.InAssembly(typeof(HtmlReport).Assembly).ShouldNot().HaveDependencyOnAny(forbidden).GetResult();
        Assert.Empty(result.FailingTypes.Select(type => $"{type.FullName}: {type.Explanation}"));
    }
}
