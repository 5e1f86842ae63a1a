"""The tables that describe a day, a plan and the working memory."""
