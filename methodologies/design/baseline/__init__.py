"""The baseline scenario and additionality: from the alternatives to a reasoned conclusion."""
