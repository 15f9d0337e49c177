namespace Skerry.Simulating;

/// <summary>A recipe for simulated data. Every implementation is found and offered by <c>skerry simulate</c>.</summary>
internal interface IScenario
{
    string Name { get; }

    string Description { get; }

    /// <summary>Draws a data set. Sizes that the options leave null are the paper's; one that the recipe cannot vary is refused.</summary>
    Simulation Draw(SimulationOptions options, ScenarioRandom random);
}
