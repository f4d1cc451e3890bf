"""The pages that show results: of a period, a project, a programme and a portfolio."""
