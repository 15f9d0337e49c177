using System.Runtime.InteropServices;
using Skerry.Bench;

var suites = Discovery.All<ISuite>().OrderBy(suite => suite.Name, StringComparer.Ordinal).ToList();

if (args.Any(name => suites.All(suite => suite.Name != name)))
{
    Console.Error.WriteLine("Name any of these suites, or none for those marked *:");
    suites.ForEach(suite => Console.Error.WriteLine($"  {(suite.IsDefault ? '*' : ' ')} {suite.Name,-20} {suite.Description}"));
    return 2;
}

Console.WriteLine(
    $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.ProcessArchitecture}, {Environment.ProcessorCount} cores");
foreach (var suite in suites.Where(suite => args.Length == 0 ? suite.IsDefault : args.Contains(suite.Name)))
{
    Console.WriteLine($"\n## {suite.Name}: {suite.Description}\n");
    suite.Run();
}

Measure.PrintHeadlines();
return 0;
